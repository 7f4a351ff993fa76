package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Resources;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Version;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** The older Redis that {@code redis-version} names: which commands and options it has, and how it refuses the others. */
public final class Pin {
    private static final Map<String, String> RELEASES =
            Map.of("6.2", "6.2.16", "7.0", "7.0.15", "7.2", "7.2.6", "7.4", Version.REDIS);

    private final String release;
    // Sorts after every release of this series, and before those of the next.
    private final String ceiling;
    private final Map<String, Integer> arities = new HashMap<>();
    private final Map<String, List<LaterOption>> laterOptions = new HashMap<>();

    public Pin(String version) {
        release = Objects.requireNonNull(RELEASES.get(version), version);
        ceiling = version + ".~";
        for (String line : Resources.lines(Pin.class, "options.tsv")) {
            String[] columns = line.split("\t", -1);
            if (!has(columns[1])) {
                Text.words(columns[0]).forEach(command -> add(command, columns));
            }
        }
    }

    private void add(String command, String[] columns) {
        int number = Integer.parseInt(columns[2]);
        if (columns.length == 3) {
            arities.put(command, number);
        } else {
            laterOptions
                    .computeIfAbsent(command, unused -> new ArrayList<>())
                    .add(new LaterOption(number, Pattern.compile(columns[3], Pattern.CASE_INSENSITIVE), columns[4]));
        }
    }

    String release() {
        return release;
    }

    /** Whether it has what came with a version, such as {@code 7.0} or {@code 7.0.0}. */
    public boolean has(String since) {
        return since.compareTo(ceiling) < 0;
    }

    int arity(CommandSpec command) {
        return arities.getOrDefault(command.name(), command.arity());
    }

    /** Whether the arguments are not too many for a command that has gained some since. */
    public boolean acceptsCount(CommandSpec command, int arguments) {
        return arities.getOrDefault(command.name(), arguments) == arguments;
    }

    /** Throws what the pinned Redis answers when it runs a command in a form that it does not know. */
    public void checkOptions(CommandSpec command, Request request) {
        if (command.isContainer() && request.count() > 1) {
            throw CommandError.err(
                    "Unknown subcommand or wrong number of arguments for '" + Text.quoted(request.get(1), 128)
                            + "'. Try " + command.name().toUpperCase(Locale.ROOT) + " HELP.");
        }
        for (LaterOption option : laterOptions.getOrDefault(command.name(), List.of())) {
            option.check(request);
        }
    }
}
