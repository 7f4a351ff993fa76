package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Resources;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a command by the bytes of its name, in any case and without allocating. */
public final class CommandTable {
    private static final int SLOTS = 1024;
    private static final int LONGEST_NAME = 64;
    private static final CommandTable REDIS = new CommandTable(Resources.lines(CommandTable.class, "commands.tsv"));

    private final List<CommandSpec> all = new ArrayList<>();
    private final @Nullable CommandSpec[] slots;
    private final Map<String, CommandSpec> added = new HashMap<>();
    // What rename-command did: the new names, and the commands that no longer go by their own.
    private final Map<String, CommandSpec> aliases = new HashMap<>();
    private final Set<CommandSpec> renamed = new HashSet<>();
    private int longestName = LONGEST_NAME;
    private int nextId;
    private @Nullable Pin pin;
    private @Nullable OmittedParts omitted;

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

    /** Returns a table with only those commands that a Sentinel has. Their handlers must be added to its server. */
    public static CommandTable sentinel() {
        Set<String> shared = Set.of(
                "acl",
                "auth",
                "client",
                "command",
                "hello",
                "info",
                "ping",
                "psubscribe",
                "punsubscribe",
                "shutdown",
                "subscribe",
                "unsubscribe");
        List<String> lines = new ArrayList<>();
        for (CommandSpec spec : REDIS.all) {
            if (shared.contains(spec.name().substring(0, (spec.name() + "|").indexOf('|')))
                    && !spec.name().equals("client|no-touch")) {
                lines.add("[" + spec.family() + "]");
                lines.add(spec.row());
            }
        }
        lines.addAll(Resources.lines(CommandTable.class, "sentinel.tsv"));
        return new CommandTable(new CommandTable(lines));
    }

    /** Returns the command {@code SENTINEL} if this is a Sentinel's table. */
    public @Nullable CommandSpec sentinelCommand() {
        return slots[slot(Slice.of("sentinel"))];
    }

    /** Hides the commands that came after a version of Redis. */
    public void pinTo(String version) {
        pin = new Pin(version);
    }

    public @Nullable Pin pin() {
        return pin;
    }

    /** Returns the release of Redis that the server reports. */
    public String version() {
        return pin == null ? Version.REDIS : pin.release();
    }

    /** Whether the server has what came with a version of Redis. Without a pin it has everything. */
    public boolean has(String since) {
        return pin == null || pin.has(since);
    }

    public boolean has(CommandSpec spec) {
        return pin == null || pin.has(spec.since());
    }

    public int arity(CommandSpec spec) {
        return pin == null ? spec.arity() : pin.arity(spec);
    }

    /** Tells the log why a command is unknown, if it belongs to a part of Redis that is left out. */
    public void explainUnknown(Slice name, Log log) {
        if (omitted == null) {
            omitted = new OmittedParts();
        }
        omitted.report(name, log);
    }

    /** Adds a command. The keys are the first one's position, the last one's and the step. */
    public CommandSpec add(String name, int arity, List<String> flags, List<Integer> keys) {
        if (find(Slice.of(name)) != null || findEvenIfHidden(Slice.of(name)) != null) {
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

    /** Gives a command another name, or none if that is empty. */
    void rename(Slice from, Slice to) {
        CommandSpec spec = Objects.requireNonNull(find(from));
        aliases.remove(from.keyword());
        renamed.add(spec);
        if (!to.isEmpty()) {
            aliases.put(to.keyword(), spec);
            longestName = Math.max(longestName, to.length());
        }
    }

    /** Returns every command and subcommand but those that were left without a name, or that the pin hides. */
    public List<CommandSpec> callable() {
        List<CommandSpec> callable = new ArrayList<>(all);
        callable.removeIf(spec -> !has(spec));
        for (CommandSpec spec : renamed) {
            if (!aliases.containsValue(spec)) {
                callable.remove(spec);
                callable.removeAll(spec.subcommands());
            }
        }
        return callable;
    }

    /** Finds a command by the name that clients use. */
    public @Nullable CommandSpec find(Slice name) {
        CommandSpec spec = findOwn(name);
        if (renamed.isEmpty() || (spec != null && !renamed.contains(spec))) {
            return spec;
        }
        return name.length() > longestName ? null : aliases.get(name.keyword());
    }

    private @Nullable CommandSpec findOwn(Slice name) {
        return unlessHidden(findEvenIfHidden(name));
    }

    private @Nullable CommandSpec unlessHidden(@Nullable CommandSpec spec) {
        return spec == null || has(spec) ? spec : null;
    }

    private @Nullable CommandSpec findEvenIfHidden(Slice name) {
        if (name.length() > LONGEST_NAME) {
            return null;
        }
        CommandSpec spec = slots[slot(name)];
        return spec != null || added.isEmpty() ? spec : added.get(name.keyword());
    }

    /** Returns the command or subcommand that a request calls, whose name is the argument at {@code start}. */
    public @Nullable CommandSpec find(Request request, int start) {
        return descend(find(request.get(start)), request, start);
    }

    /** Likewise for a caller inside the JVM, from which a rename hides nothing. */
    public @Nullable CommandSpec findInProcess(Request request) {
        CommandSpec spec = findOwn(request.get(0));
        return descend(spec == null ? find(request.get(0)) : spec, request, 0);
    }

    /** Likewise for what a file or a master holds. It is data, of which the pin must lose nothing. */
    public @Nullable CommandSpec findPropagated(Request request) {
        CommandSpec spec = findEvenIfHidden(request.get(0));
        if (spec == null) {
            return find(request, 0);
        }
        return spec.isContainer() && request.count() > 1 ? spec.subcommand(request.get(1)) : spec;
    }

    private @Nullable CommandSpec descend(@Nullable CommandSpec spec, Request request, int start) {
        if (spec == null || !spec.isContainer() || request.count() <= start + 1) {
            return spec;
        }
        CommandSpec subcommand = unlessHidden(spec.subcommand(request.get(start + 1)));
        // Before 7.0 the container was the command, and refused a bad subcommand only when it ran.
        boolean fits = subcommand != null && subcommand.acceptsCount(request.count() - start);
        return fits || has("7.0") ? subcommand : spec;
    }

    /** Also finds a subcommand, by a name such as {@code config|get}. */
    public @Nullable CommandSpec findByFullName(Slice name) {
        return findByFullName(name, this::find);
    }

    /** Likewise, by the name that it had before any rename. */
    public @Nullable CommandSpec findOriginal(Slice name) {
        return findByFullName(name, this::findOwn);
    }

    private @Nullable CommandSpec findByFullName(Slice name, Function<Slice, @Nullable CommandSpec> finder) {
        int bar = name.toString().indexOf('|');
        CommandSpec spec = finder.apply(bar < 0 ? name : name.sub(0, bar));
        return spec == null || bar < 0 ? spec : unlessHidden(spec.subcommand(name.sub(bar + 1, name.length())));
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
