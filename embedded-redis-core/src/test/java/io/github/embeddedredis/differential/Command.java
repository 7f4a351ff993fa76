package io.github.embeddedredis.differential;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Wire;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The words of one request.
 *
 * @param spec its row of the command table, or null
 */
record Command(List<String> words, CommandSpec spec) {
    Command(List<String> words) {
        this(words, find(words));
    }

    static Command of(String... words) {
        return new Command(List.of(words));
    }

    private static CommandSpec find(List<String> words) {
        CommandSpec spec = CommandTable.redis().find(Slice.of(words.get(0)));
        return spec == null || !spec.isContainer() || words.size() == 1
                ? spec
                : CommandTable.redis().findByFullName(Slice.of(words.get(0) + "|" + words.get(1)));
    }

    /** Returns the name in the command table, such as {@code xinfo|stream}, or nothing. */
    String name() {
        return spec == null ? "" : spec.name();
    }

    /** Takes the names between spaces. */
    boolean isOneOf(String names) {
        return names.contains(name()) && List.of(names.split(" ")).contains(name());
    }

    boolean mayBlock() {
        return spec != null
                && spec.flags().contains("blocking")
                && (!spec.group().equals("stream") || has("BLOCK"));
    }

    boolean has(String option) {
        return words.stream().anyMatch(option::equalsIgnoreCase);
    }

    Command behind(List<String> prefix) {
        return prefix.isEmpty()
                ? this
                : new Command(Stream.concat(prefix.stream(), words.stream()).toList());
    }

    String encoded() {
        return Wire.encode(words.toArray(String[]::new));
    }

    @Override
    public String toString() {
        return words.stream().map(Command::quoted).collect(Collectors.joining(" "));
    }

    private static String quoted(String word) {
        return word.matches("[!#-&(-~]+")
                ? word
                : '"' + Conversation.escape(word).replace("\"", "\\\"") + '"';
    }
}
