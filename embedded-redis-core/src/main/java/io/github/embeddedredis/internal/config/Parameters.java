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
        String nearest = nearest(lower);
        throw new ConfigError(name, "unknown parameter '" + name + "'; did you mean '" + nearest + "'?", nearest);
    }

    private static String nearest(String name) {
        String nearest = "";
        int least = Integer.MAX_VALUE;
        for (String candidate : BY_NAME.keySet()) {
            int distance = editDistance(name.replaceAll("[-_]", ""), candidate.replaceAll("[-_]", ""));
            if (distance < least) {
                least = distance;
                nearest = candidate;
            }
        }
        return nearest;
    }

    /** Counts insertions, deletions, changes, and swaps of neighbours. */
    private static int editDistance(String from, String to) {
        int rows = Math.min(from.length(), 100);
        int[][] cost = new int[rows + 1][to.length() + 1];
        for (int i = 0; i <= rows; i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int change = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[rows][to.length()];
    }
}
