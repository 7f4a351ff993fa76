package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.stats.LatencyEvents;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;

/** The two reports of {@code LATENCY} that are for people to read. */
final class LatencyReports {
    private static final int BAR_WIDTH = 50;

    private LatencyReports() {}

    /** The first line is Redis's. Below it, each sample has a bar and its age. */
    static String graph(LatencyEvents latency, String event, long nowMillis) {
        List<LatencyEvents.Sample> history = latency.history(event);
        if (history.isEmpty()) {
            throw CommandError.err("No samples available for event '" + event + "'");
        }
        LongSummaryStatistics spikes = summary(history);
        StringBuilder text = new StringBuilder(event + " - high " + spikes.getMax() + " ms, low " + spikes.getMin()
                + " ms (all time high " + latency.worst(event) + " ms)\n" + "-".repeat(80) + "\n");
        for (LatencyEvents.Sample sample : history) {
            String bar = "#".repeat((int) Math.max(1, BAR_WIDTH * sample.millis() / spikes.getMax()));
            text.append(String.format(
                    Locale.ROOT, "%7ds ago %7d ms %s\n", nowMillis / 1000 - sample.seconds(), sample.millis(), bar));
        }
        return text.toString();
    }

    static String advice(LatencyEvents latency) {
        if (latency.events().isEmpty()) {
            return latency.isEnabled()
                    ? "No latency spike has been observed.\n"
                    : "Latency monitoring is off. Turn it on with CONFIG SET latency-monitor-threshold <milliseconds>.\n";
        }
        StringBuilder text = new StringBuilder();
        for (String event : latency.events()) {
            LongSummaryStatistics spikes = summary(latency.history(event));
            text.append(event + ": " + spikes.getCount() + " latency spikes (average " + Math.round(spikes.getAverage())
                    + " ms, worst " + latency.worst(event) + " ms). " + cause(event) + "\n");
        }
        return text.toString();
    }

    private static String cause(String event) {
        return switch (event) {
            case "command" -> "SLOWLOG GET names the commands; each one stalls every client.";
            case "fast-command" -> "Such commands do little work, so look for pauses of the JVM or a busy machine.";
            case "expire-cycle" -> "Many keys expired at the same moment; spread their deadlines.";
            default -> "Much had to be evicted at once; raise maxmemory, or store smaller values.";
        };
    }

    private static LongSummaryStatistics summary(List<LatencyEvents.Sample> history) {
        return history.stream().mapToLong(LatencyEvents.Sample::millis).summaryStatistics();
    }
}
