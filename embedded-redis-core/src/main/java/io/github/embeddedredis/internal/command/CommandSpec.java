package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One row of the command table: a command, or a subcommand such as {@code config|get}. */
public final class CommandSpec {
    private final int id;
    private final String family;
    private final String[] columns;
    private final String word;
    private final int arity;
    private final List<String> flags;
    private final boolean needsAuth;
    private final boolean write;
    private final boolean noScript;
    private final boolean deniedOom;
    private final List<CommandSpec> subcommands = new ArrayList<>(0);
    // Parsed on first use. Servers share the row, and would each find the same.
    private volatile @Nullable List<KeySpec> keySpecs;

    CommandSpec(int id, String family, String row) {
        this.id = id;
        this.family = family;
        this.columns = row.split("\t", -1);
        this.word = columns[0].substring(columns[0].indexOf('|') + 1);
        this.arity = Integer.parseInt(columns[3]);
        this.flags = Text.words(columns[4]);
        this.needsAuth = !flags.contains("no_auth");
        this.write = flags.contains("write");
        this.noScript = flags.contains("noscript");
        this.deniedOom = flags.contains("denyoom");
    }

    /** Makes the row of a command from Java. Its categories and what it does with keys follow from its flags. */
    static CommandSpec added(int id, String name, int arity, List<String> flags, List<Integer> keys) {
        boolean writes = flags.contains("write");
        String categories = (writes ? "@write " : "")
                + (flags.contains("readonly") ? "@read " : "")
                + (flags.contains("admin") ? "@admin @dangerous " : "")
                + (flags.contains("fast") ? "@fast" : "@slow");
        int first = keys.get(0);
        int last = keys.get(1);
        String keySpec = (writes ? "RW+access+update" : "RO+access") + " index(index=" + first + ") range(lastkey="
                + (last < 0 ? last : last - first) + ",keystep=" + keys.get(2) + ",limit=0)";
        String row = String.join(
                "\t",
                name,
                "module",
                "",
                Integer.toString(arity),
                String.join(" ", flags) + " module",
                first + " " + last + " " + keys.get(2),
                categories,
                "",
                first == 0 ? "" : keySpec);
        return new CommandSpec(id, "added", row);
    }

    /** Returns the row's number, by which a server keeps its handlers and statistics in arrays. */
    public int id() {
        return id;
    }

    /** Returns the name of the group of handlers that serves it. */
    public String family() {
        return family;
    }

    public String name() {
        return columns[0];
    }

    public String group() {
        return columns[1];
    }

    public String since() {
        return columns[2];
    }

    /** Returns the number of arguments with the name, or its negative if that is only the least. */
    public int arity() {
        return arity;
    }

    public boolean acceptsCount(int arguments) {
        return arity >= 0 ? arguments == arity : arguments >= -arity;
    }

    public List<String> flags() {
        return flags;
    }

    public boolean isWrite() {
        return write;
    }

    /** Whether it may take more memory, and so is refused when there is none. */
    public boolean isDeniedOom() {
        return deniedOom;
    }

    public boolean isNoScript() {
        return noScript;
    }

    public boolean needsAuth() {
        return needsAuth;
    }

    /** Returns the first key's position, the last one's and the step, as {@code COMMAND} reports them. */
    public List<Integer> keyRange() {
        return Text.words(columns[5]).stream().map(Integer::valueOf).toList();
    }

    public List<String> categories() {
        return Text.words(column(6));
    }

    public List<String> tips() {
        return Text.words(column(7));
    }

    public List<KeySpec> keySpecs() {
        List<KeySpec> parsed = keySpecs;
        if (parsed == null) {
            parsed = column(8).isEmpty()
                    ? List.of()
                    : Stream.of(column(8).split("; ", -1)).map(KeySpec::parse).toList();
            keySpecs = parsed;
        }
        return parsed;
    }

    public List<CommandSpec> subcommands() {
        return Collections.unmodifiableList(subcommands);
    }

    public boolean isContainer() {
        return !subcommands.isEmpty();
    }

    public boolean isSubcommand() {
        return word.length() != name().length();
    }

    String row() {
        return String.join("\t", columns);
    }

    boolean isCalled(Slice name) {
        return name.is(word);
    }

    @Nullable
    CommandSpec subcommand(Slice name) {
        for (CommandSpec subcommand : subcommands) {
            if (subcommand.isCalled(name)) {
                return subcommand;
            }
        }
        return null;
    }

    void add(CommandSpec subcommand) {
        subcommands.add(subcommand);
    }

    /** An editor may have trimmed the empty columns at a row's end. */
    private String column(int index) {
        return index < columns.length ? columns[index] : "";
    }

    @Override
    public String toString() {
        return name();
    }
}
