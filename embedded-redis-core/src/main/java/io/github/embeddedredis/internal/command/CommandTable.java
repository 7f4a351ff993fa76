package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Resources;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds a command by the bytes of its name, in any case and without allocating. */
public final class CommandTable {
    private static final int SLOTS = 1024;
    private static final int LONGEST_NAME = 64;
    private static final CommandTable REDIS = new CommandTable(Resources.lines(CommandTable.class, "commands.tsv"));

    private final List<CommandSpec> all = new ArrayList<>();
    private final @Nullable CommandSpec[] slots;
    private final Map<String, CommandSpec> added = new HashMap<>();
    private int nextId;

    private CommandTable(CommandTable original) {
        all.addAll(original.all);
        slots = original.slots;
        nextId = all.size();
    }

    private CommandTable(List<String> lines) {
        slots = new CommandSpec[SLOTS];
        String family = "";
        CommandSpec container = null;
        for (String line : lines) {
            if (line.charAt(0) == '[') {
                family = line.substring(1, line.length() - 1);
                continue;
            }
            CommandSpec spec = new CommandSpec(all.size(), family, line);
            all.add(spec);
            if (spec.isSubcommand()) {
                Objects.requireNonNull(container).add(spec);
            } else {
                container = spec;
                slots[slot(Slice.of(spec.name()))] = spec;
            }
        }
    }

    /** Returns Redis's own commands. That table is shared, so nothing may be added to it. */
    public static CommandTable redis() {
        return REDIS;
    }

    /** Returns a table for one server. */
    public static CommandTable extensible() {
        return new CommandTable(REDIS);
    }

    /** Adds a command. The keys are the first one's position, the last one's and the step. */
    public CommandSpec add(String name, int arity, List<String> flags, List<Integer> keys) {
        if (find(Slice.of(name)) != null) {
            throw new IllegalArgumentException("There already is a command '" + name + "'");
        }
        CommandSpec spec = CommandSpec.added(nextId++, name, arity, flags, keys);
        all.add(spec);
        added.put(name, spec);
        return spec;
    }

    /** Removes an added command. Its id is not used again. */
    public void remove(CommandSpec spec) {
        if (added.remove(spec.name(), spec)) {
            all.remove(spec);
        }
    }

    /** Returns every command and subcommand, in the order of their ids. */
    public List<CommandSpec> all() {
        return Collections.unmodifiableList(all);
    }

    public @Nullable CommandSpec find(Slice name) {
        if (name.length() > LONGEST_NAME) {
            return null;
        }
        CommandSpec spec = slots[slot(name)];
        return spec != null || added.isEmpty() ? spec : added.get(name.keyword());
    }

    /** Returns the command or subcommand that a request calls, whose name is the argument at {@code start}. */
    public @Nullable CommandSpec find(Request request, int start) {
        CommandSpec spec = find(request.get(start));
        return spec != null && spec.isContainer() && request.count() > start + 1
                ? spec.subcommand(request.get(start + 1))
                : spec;
    }

    /** Also finds a subcommand, by a name such as {@code config|get}. */
    public @Nullable CommandSpec findByFullName(Slice name) {
        int bar = name.toString().indexOf('|');
        CommandSpec spec = find(bar < 0 ? name : name.sub(0, bar));
        return spec == null || bar < 0 ? spec : spec.subcommand(name.sub(bar + 1, name.length()));
    }

    /** Returns the slot that holds the name, or the free one where it would go. */
    private int slot(Slice name) {
        int hash = 0;
        for (int i = 0; i < name.length(); i++) {
            hash = 31 * hash + (name.at(i) | 0x20);
        }
        int slot = hash & (SLOTS - 1);
        for (CommandSpec spec = slots[slot]; spec != null && !spec.isCalled(name); spec = slots[slot]) {
            slot = (slot + 1) & (SLOTS - 1);
        }
        return slot;
    }
}
