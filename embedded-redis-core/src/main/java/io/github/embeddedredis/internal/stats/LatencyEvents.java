package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The spikes that passed {@code latency-monitor-threshold}, by what caused them. */
public final class LatencyEvents {
    /** The worst spike within one second of Unix time. */
    public record Sample(long seconds, long millis) {}

    private static final int KEPT_SAMPLES = 160;

    private final Map<String, ArrayDeque<Sample>> samples = new TreeMap<>();
    private final Map<String, Long> worst = new HashMap<>();
    private final Setting threshold;

    LatencyEvents(Config config) {
        this.threshold = config.setting("latency-monitor-threshold");
    }

    public boolean isEnabled() {
        return threshold.number() > 0;
    }

    /** Notes how long something took that ended at this Unix time. */
    public void add(String event, long nanos, long nowMillis) {
        long millis = nanos / 1_000_000;
        if (!isEnabled() || millis < threshold.number()) {
            return;
        }
        ArrayDeque<Sample> history = samples.computeIfAbsent(event, unused -> new ArrayDeque<>());
        worst.merge(event, millis, Math::max);
        if (!history.isEmpty() && history.getLast().seconds() == nowMillis / 1000) {
            millis = Math.max(millis, history.removeLast().millis());
        } else if (history.size() == KEPT_SAMPLES) {
            history.removeFirst();
        }
        history.add(new Sample(nowMillis / 1000, millis));
    }

    public List<String> events() {
        return List.copyOf(samples.keySet());
    }

    /** Returns an event's samples, oldest first. */
    public List<Sample> history(String event) {
        return List.copyOf(samples.getOrDefault(event, new ArrayDeque<>()));
    }

    /** Returns the worst spike since the last reset, even if its sample has gone. */
    public long worst(String event) {
        return worst.getOrDefault(event, 0L);
    }

    public boolean reset(String event) {
        worst.remove(event);
        return samples.remove(event) != null;
    }
}
