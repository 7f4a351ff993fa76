package io.github.embeddedredis.internal.config;

import io.github.embeddedredis.internal.util.Resources;
import io.github.embeddedredis.internal.util.Text;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The one table of parameters, read from {@code parameters.tsv}. */
public final class Parameters {
    private static final Map<String, Parameter> BY_NAME = load();

    private Parameters() {}

    private static Map<String, Parameter> load() {
        Map<String, Parameter> table = new LinkedHashMap<>(512);
        for (String line : Resources.lines(Parameters.class, "parameters.tsv")) {
            String[] columns = line.split("\t", -1);
            Parameter.Support support = switch (columns[3]) {
                case "active" -> Parameter.Support.ACTIVE;
                case "stored" -> Parameter.Support.STORED;
                case "inactive" -> Parameter.Support.INACTIVE;

                default -> throw new IllegalStateException(line);
            };
            Parameter parameter = new Parameter(
                    Text.words(columns[0]),
                    columns[1],
                    Text.words(columns[2]),
                    support,
                    Text.words(columns.length > 4 ? columns[4] : ""));
            for (String name : parameter.names()) {
                table.put(name, parameter);
            }
        }
        return Collections.unmodifiableMap(table);
    }

    /** Returns every name and alias with its parameter. */
    public static Map<String, Parameter> all() {
        return BY_NAME;
    }

    public static @Nullable Parameter find(String name) {
        return BY_NAME.get(name.toLowerCase(Locale.ROOT));
    }

    /** Returns the parameter, or throws an error that gives the nearest name. */
    public static Parameter require(String name) {
        Parameter parameter = find(name);
        if (parameter != null) {
            return parameter;
        }
        String lower = name.toLowerCase(Locale.ROOT);
        if (List.of("loadmodule", "sentinel").contains(lower)) {
            throw new ConfigError(name, "the directive '" + name + "' is not supported by this server");
        }
        String nearest = Spelling.nearest(lower, BY_NAME.keySet());
        throw new ConfigError(name, "unknown parameter '" + name + "'; did you mean '" + nearest + "'?", nearest);
    }
}
