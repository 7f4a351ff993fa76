package io.github.embeddedredis.ae;

import java.nio.channels.SelectableChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A multiplexer and a clock under a test's control. A poll with nothing ready uses up its whole timeout. */
final class Script implements Multiplexer, MonotonicClock {
    final List<String> trace = new ArrayList<>();
    final List<Long> timeouts = new ArrayList<>();
    final Map<SelectableChannel, Integer> watched = new HashMap<>();
    boolean closed;

    // Near the wrap, since System.nanoTime may start anywhere.
    private long now = Long.MAX_VALUE - 5_000_000;
    private final Map<SelectableChannel, Integer> ready = new LinkedHashMap<>();

    void fire(SelectableChannel channel, int mask) {
        ready.put(channel, mask);
    }

    void advanceMillis(long millis) {
        now += millis * 1_000_000;
    }

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public void watch(SelectableChannel channel, int mask) {
        watched.put(channel, mask);
    }

    @Override
    public void poll(long timeoutNanos, Sink sink) {
        timeouts.add(timeoutNanos);
        if (ready.isEmpty() && timeoutNanos > 0) {
            now += timeoutNanos;
        }
        ready.forEach(sink::ready);
        ready.clear();
    }

    @Override
    public void wakeup() {}

    @Override
    public String name() {
        return "script";
    }

    @Override
    public void close() {
        closed = true;
    }

    FileHandler onFile(String name) {
        return (loop, channel, attachment, mask) -> trace.add(name);
    }

    TimeHandler onTime(String name, long next) {
        return (loop, id, attachment) -> {
            trace.add(name);
            return next;
        };
    }
}
