package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** A server's counters: overall, by command and by error code. */
public final class Stats {
    /** The figures of one command. */
    public record CommandFigures(long calls, long nanos, long rejected, long failed) {}

    // Scripts can make up error codes, so their number is bounded, as in Redis.
    private static final int MAX_ERROR_CODES = 128;
    private static final int RATE_SAMPLES = 16;
    private static final int FIGURES = 4;

    private final long[] counters = new long[Counter.values().length];
    private long[] commands;
    private final Map<String, Long> errors = new TreeMap<>();
    private final long[] sampleNanos = new long[RATE_SAMPLES];
    private final long[] sampleCommands = new long[RATE_SAMPLES];
    private long samples;

    public Stats(CommandTable table) {
        commands = new long[FIGURES * table.all().size()];
    }

    @SuppressWarnings("EnumOrdinal") // The array never leaves this class.
    public void add(Counter counter, long amount) {
        counters[counter.ordinal()] += amount;
    }

    public void increment(Counter counter) {
        add(counter, 1);
    }

    @SuppressWarnings("EnumOrdinal")
    public long get(Counter counter) {
        return counters[counter.ordinal()];
    }

    /** Returns where a command's figures start. Commands may be added while the server runs. */
    private int slot(CommandSpec command) {
        int at = FIGURES * command.id();
        if (at >= commands.length) {
            commands = Arrays.copyOf(commands, at + FIGURES);
        }
        return at;
    }

    public void commandRan(CommandSpec command, long nanos) {
        increment(Counter.COMMANDS);
        int at = slot(command);
        commands[at]++;
        commands[at + 1] += nanos;
    }

    public void commandRejected(CommandSpec command) {
        int at = slot(command);
        commands[at + 2]++;
    }

    public void commandFailed(CommandSpec command) {
        int at = slot(command);
        commands[at + 3]++;
    }

    public CommandFigures figures(CommandSpec command) {
        int at = slot(command);
        return new CommandFigures(commands[at], commands[at + 1], commands[at + 2], commands[at + 3]);
    }

    public void errorReplied(String reply) {
        increment(Counter.ERROR_REPLIES);
        int space = reply.indexOf(' ');
        String code = space < 0 ? "ERR" : reply.substring(0, space);
        if (errors.size() < MAX_ERROR_CODES || errors.containsKey(code)) {
            errors.put(code, errors.getOrDefault(code, 0L) + 1);
        }
    }

    public Map<String, Long> errors() {
        return Collections.unmodifiableMap(errors);
    }

    /** Notes the number of commands so far, for {@link #commandsPerSecond()}. */
    public void sample(long nanos) {
        int slot = (int) (samples++ % RATE_SAMPLES);
        sampleNanos[slot] = nanos;
        sampleCommands[slot] = get(Counter.COMMANDS);
    }

    /** Returns the rate over the recent samples. */
    public long commandsPerSecond() {
        if (samples < 2) {
            return 0;
        }
        int newest = (int) ((samples - 1) % RATE_SAMPLES);
        int oldest = samples <= RATE_SAMPLES ? 0 : (int) (samples % RATE_SAMPLES);
        return (long) ((sampleCommands[newest] - sampleCommands[oldest])
                * 1e9
                / Math.max(1, sampleNanos[newest] - sampleNanos[oldest]));
    }

    public void reset() {
        Arrays.fill(counters, 0);
        Arrays.fill(commands, 0);
        errors.clear();
        samples = 0;
    }
}
