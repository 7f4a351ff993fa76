package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/** Finds the keys among a command's arguments. */
public final class CommandKeys {
    /** A key's place, and what the command does with it. */
    public record Key(int position, List<String> flags) {}

    private CommandKeys() {}

    /** Returns the keys, or none if the arguments do not fit the command. */
    public static List<Key> of(CommandSpec command, List<Slice> arguments) {
        List<Key> keys = new ArrayList<>();
        for (KeySpec spec : command.keySpecs()) {
            List<Integer> positions = spec.positions(arguments);
            if (positions == null) {
                return List.of();
            }
            List<String> flags =
                    spec.flags().contains("variable_flags") ? flagsOf(command, spec, arguments) : spec.flags();
            positions.forEach(position -> keys.add(new Key(position, flags)));
        }
        return keys;
    }

    /** For the commands whose options decide what they do with their key. */
    private static List<String> flagsOf(CommandSpec command, KeySpec spec, List<Slice> arguments) {
        if (command.name().equals("set") && arguments.stream().skip(3).noneMatch(option -> option.is("get"))) {
            return List.of("OW", "update");
        }
        return spec.flags().stream()
                .filter(flag -> !flag.equals("variable_flags"))
                .toList();
    }
}
