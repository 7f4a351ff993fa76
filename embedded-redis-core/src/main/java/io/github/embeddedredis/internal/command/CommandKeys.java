package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/** Finds the keys among a command's arguments. */
public final class CommandKeys {
    private static final List<String> READ = List.of("RO", "access");
    private static final List<String> OVERWRITE = List.of("OW", "update");

    /** A key's place, and what the command does with it. */
    public record Key(int position, List<String> flags) {}

    private CommandKeys() {}

    /** Whether a command can name keys. A shard channel is routed like a key, but is none. */
    public static boolean hasKeys(CommandSpec command) {
        return command.keySpecs().stream().anyMatch(spec -> !spec.flags().contains("not_key"));
    }

    /** Returns the keys, or none if the arguments do not fit the command. */
    public static List<Key> of(CommandSpec command, List<Slice> arguments) {
        if (!hasKeys(command)) {
            return List.of();
        }
        if (command.name().equals("migrate")) {
            return migrated(arguments, command.keySpecs().get(0).flags());
        }
        List<Key> keys = new ArrayList<>();
        for (KeySpec spec : command.keySpecs()) {
            List<Integer> positions = spec.positions(arguments);
            if (positions != null && !positions.isEmpty()) {
                List<String> flags =
                        spec.flags().contains("variable_flags") ? flagsOf(command, spec, arguments) : spec.flags();
                positions.forEach(position -> keys.add(new Key(position, flags)));
            } else if (spec.begin().type().equals("index")) {
                // Only the keys that follow a keyword may be left out.
                return List.of();
            }
        }
        int stored = command.name().equals("sort") ? sortDestination(arguments) : 0;
        if (stored > 0) {
            keys.add(new Key(stored, OVERWRITE));
        }
        return keys;
    }

    /** Passwords are skipped, as one may spell {@code KEYS} too. */
    private static List<Key> migrated(List<Slice> arguments, List<String> flags) {
        int at = 6;
        while (at < arguments.size() && !arguments.get(at).is("keys")) {
            at += arguments.get(at).is("auth2") ? 3 : arguments.get(at).is("auth") ? 2 : 1;
        }
        if (at >= arguments.size()) {
            return arguments.size() > 3 ? List.of(new Key(3, flags)) : List.of();
        }
        List<Key> keys = new ArrayList<>();
        while (arguments.get(3).isEmpty() && ++at < arguments.size()) {
            keys.add(new Key(at, flags));
        }
        return keys;
    }

    /** For the commands whose options decide what they do with their key. */
    private static List<String> flagsOf(CommandSpec command, KeySpec spec, List<Slice> arguments) {
        if (command.name().equals("set") && arguments.stream().skip(3).noneMatch(option -> option.is("get"))) {
            return compares(arguments, 3) ? List.of("RW", "update") : OVERWRITE;
        }
        if (command.name().equals("delex")) {
            return List.of(compares(arguments, 2) ? "RW" : "RM", "delete");
        }
        if (command.name().equals("bitfield") && onlyReadsFields(arguments)) {
            return READ;
        }
        return spec.flags().stream()
                .filter(flag -> !flag.equals("variable_flags"))
                .toList();
    }

    private static boolean compares(List<Slice> arguments, int first) {
        return arguments.stream()
                .skip(first)
                .anyMatch(option -> option.is("ifeq") || option.is("ifne") || option.is("ifdeq") || option.is("ifdne"));
    }

    /** Malformed operations count as writes. */
    private static boolean onlyReadsFields(List<Slice> arguments) {
        int at = 2;
        while (at < arguments.size()
                && (arguments.get(at).is("get") || arguments.get(at).is("overflow"))) {
            at += arguments.get(at).is("get") ? 3 : 2;
        }
        return at == arguments.size();
    }

    /**
     * Returns the position after the last {@code STORE}, or zero. Options are skipped with their values, as a pattern may
     * spell that word too.
     */
    private static int sortDestination(List<Slice> arguments) {
        int destination = 0;
        for (int at = 2; at + 1 < arguments.size(); at++) {
            switch (arguments.get(at).keyword()) {
                case "store" -> destination = ++at;
                case "by", "get" -> at++;
                case "limit" -> at += 2;
                default -> {}
            }
        }
        return destination;
    }
}
