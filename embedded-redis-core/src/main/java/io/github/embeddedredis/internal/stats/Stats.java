package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.util.Log;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A server's counters: overall, by command and by error code. */
public final class Stats {
    /** The figures of one command. */
    public record CommandFigures(long calls, long nanos, long rejected, long failed) {}

    // Scripts can make up error codes, so their number is bounded, as in Redis.
    private static final int MAX_ERROR_CODES = 128;
    private static final int LONGEST_ERROR_CODE = 31;
    private static final int RATE_SAMPLES = 16;
    private static final int FIGURES = 4;

    private final long[] counters = new long[Counter.values().length];
    private long[] commands;
    private final Map<String, Long> errors = new TreeMap<>();
    private final long[] sampleNanos = new long[RATE_SAMPLES];
    private final long[] sampled = new long[RATE_SAMPLES * counters.length];
    private final Log log;
    private @Nullable Histogram[] histograms;
    private boolean errorsDisabled;
    private long samples;

    private @Nullable String runId;

    public Stats(CommandTable table, Log log) {
        this.log = log;
        histograms = new Histogram[table.all().size()];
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

    void track(CommandSpec command, long nanos) {
        if (command.id() >= histograms.length) {
            histograms = Arrays.copyOf(histograms, command.id() + 1);
        }
        Histogram histogram = histograms[command.id()];
        if (histogram == null) {
            histogram = new Histogram();
            histograms[command.id()] = histogram;
        }
        histogram.add(nanos);
    }

    /** Returns a command's durations, or null if none was tracked. */
    public @Nullable Histogram histogram(CommandSpec command) {
        return command.id() < histograms.length ? histograms[command.id()] : null;
    }

    public void errorReplied(String reply) {
        increment(Counter.ERROR_REPLIES);
        int space = reply.indexOf(' ');
        String code = space < 0 || space > LONGEST_ERROR_CODE ? "ERR" : reply.substring(0, space);
        if (errorsDisabled) {
            return;
        }
        if (errors.size() < MAX_ERROR_CODES || errors.containsKey(code)) {
            errors.put(code, errors.getOrDefault(code, 0L) + 1);
            return;
        }
        log.warning("Errorstats stopped adding new errors at " + MAX_ERROR_CODES + " codes, until CONFIG RESETSTAT");
        log.warning("Current errors code list: " + String.join(", ", errors.keySet()));
        errors.clear();
        errors.put("ERRORSTATS_DISABLED", 1L);
        errorsDisabled = true;
    }

    public Map<String, Long> errors() {
        return Collections.unmodifiableMap(errors);
    }

    /** Makes a counter hold the greatest value that it was given. */
    public void raise(Counter counter, long value) {
        add(counter, Math.max(0, value - get(counter)));
    }

    /** Notes every counter, for {@link #perSecond}. */
    public void sample(long nanos) {
        int slot = (int) (samples++ % RATE_SAMPLES);
        sampleNanos[slot] = nanos;
        System.arraycopy(counters, 0, sampled, slot * counters.length, counters.length);
    }

    /** Returns how fast a counter has grown over the recent samples. */
    @SuppressWarnings("EnumOrdinal")
    public double perSecond(Counter counter) {
        if (samples < 2) {
            return 0;
        }
        int newest = (int) ((samples - 1) % RATE_SAMPLES);
        int oldest = samples <= RATE_SAMPLES ? 0 : (int) (samples % RATE_SAMPLES);
        long growth = sampled[newest * counters.length + counter.ordinal()]
                - sampled[oldest * counters.length + counter.ordinal()];
        return growth * 1e9 / Math.max(1, sampleNanos[newest] - sampleNanos[oldest]);
    }

    public void reset() {
        Arrays.fill(counters, 0);
        Arrays.fill(commands, 0);
        Arrays.fill(histograms, null);
        errors.clear();
        errorsDisabled = false;
        samples = 0;
    }

    /** Returns the id of this run, which is drawn when it is first needed. */
    public String runId(Supplier<String> draw) {
        if (runId == null) {
            runId = draw.get();
        }
        return runId;
    }
}
