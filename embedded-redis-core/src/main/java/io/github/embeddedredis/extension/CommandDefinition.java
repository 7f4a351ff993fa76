package io.github.embeddedredis.extension;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/**
 * What the server must know of an added command. It is immutable: a method that sets something returns a changed copy,
 * and throws {@link IllegalArgumentException} for a value that cannot be.
 *
 * <pre>{@code
 * CommandDefinition.named("counter.add").arity(3).flags(CommandFlag.WRITE).keys(1, 1, 1)   // COUNTER.ADD key amount
 * }</pre>
 */
public final class CommandDefinition {
    private final String name;
    private final int arity;
    private final Set<CommandFlag> flags;
    private final Keys keys;

    private record Keys(int first, int last, int step) {}

    private CommandDefinition(String name, int arity, Set<CommandFlag> flags, Keys keys) {
        this.name = name;
        this.arity = arity;
        this.flags = flags;
        this.keys = keys;
    }

    /**
     * Returns a command that takes any number of arguments, and has no flags and no keys.
     *
     * @param name up to 64 ASCII letters, digits, dots, dashes and underscores, in any case
     */
    public static CommandDefinition named(String name) {
        if (!name.matches("[\\w.-]{1,64}")) {
            throw new IllegalArgumentException("A command's name has up to 64 letters, digits, '.', '-' and '_'");
        }
        return new CommandDefinition(name.toLowerCase(Locale.ROOT), -1, Set.of(), new Keys(0, 0, 0));
    }

    /** Sets the number of arguments, the name included. A negative one means at least that many. */
    public CommandDefinition arity(int arity) {
        if (arity == 0 || arity == Integer.MIN_VALUE) {
            throw new IllegalArgumentException("The arity counts the name, so it cannot be " + arity);
        }
        return new CommandDefinition(name, arity, flags, keys);
    }

    /** Returns the number of arguments, or the negative of the least number. */
    public int arity() {
        return arity;
    }

    /** Sets the flags. */
    public CommandDefinition flags(CommandFlag first, CommandFlag... more) {
        Set<CommandFlag> all = Collections.unmodifiableSet(EnumSet.of(first, more));
        if (all.contains(CommandFlag.WRITE) && all.contains(CommandFlag.READONLY)) {
            throw new IllegalArgumentException("A command cannot be both WRITE and READONLY");
        }
        return new CommandDefinition(name, arity, all, keys);
    }

    /** Returns the flags. */
    public Set<CommandFlag> flags() {
        return flags;
    }

    /**
     * Says which arguments are keys: {@code (1, 1, 1)} for {@code GET}, and {@code (1, -1, 2)} for {@code MSET}.
     *
     * @param first the first key's position, from one
     * @param last the last one's, which counts from the end if it is negative
     * @param step the distance from one key to the next
     */
    public CommandDefinition keys(int first, int last, int step) {
        if (first < 1 || step < 1 || (last >= 0 && last < first)) {
            throw new IllegalArgumentException(
                    "Keys cannot stand from " + first + " to " + last + " in steps of " + step);
        }
        return new CommandDefinition(name, arity, flags, new Keys(first, last, step));
    }

    /** Returns the first key's position, or zero if there are no keys. */
    public int firstKey() {
        return keys.first();
    }

    /** Returns the last key's position, which counts from the end if it is negative, or zero if there are no keys. */
    public int lastKey() {
        return keys.last();
    }

    /** Returns the distance from one key to the next, or zero if there are no keys. */
    public int keyStep() {
        return keys.step();
    }

    /** Returns the name, in lower case. */
    public String name() {
        return name;
    }
}
