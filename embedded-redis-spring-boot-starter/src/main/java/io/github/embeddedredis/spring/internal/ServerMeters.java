package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ServerStatus;
import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;

/**
 * The server's meters.
 *
 * <p>Micrometer reads meters one by one and does not say where a scrape begins. So one answer of the loop serves each
 * figure once, and only briefly: a scrape asks once, and a test that reads a meter twice sees it move. A loop that did
 * not answer is left alone for a while, so that a scrape waits for it only once.
 */
final class ServerMeters implements MeterBinder {

    private static final String PREFIX = "embedded.redis.";
    private static final long ANSWER_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    @SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
    private enum Figure {
        CLIENTS(ServerStatus::clients),
        KEYS(ServerStatus::keys),
        MEMORY(ServerStatus::usedMemory),
        COMMANDS(ServerStatus::commands),
        EXPIRED(ServerStatus::expiredKeys),
        EVICTED(ServerStatus::evictedKeys),
        CYCLES(ServerStatus::loopCycles),
        CYCLE_NANOS(status -> status.loopDuration().toNanos());

        private final ToLongFunction<ServerStatus> value;

        Figure(ToLongFunction<ServerStatus> value) {
            this.value = value;
        }
    }

    /** A count that keeps rising when the server's own starts again from zero. */
    private static final class Total {
        private long latest;
        private long sum;

        void update(long count) {
            sum += count < latest ? count : count - latest;
            latest = count;
        }
    }

    private final EmbeddedRedis redis;
    private final Set<Figure> unread = EnumSet.noneOf(Figure.class);
    // Each node's counts start again with its own restart.
    private final Map<Figure, Map<EmbeddedRedis, Total>> totals = new EnumMap<>(Figure.class);
    private final Map<EmbeddedRedis, ServerStatus> statuses = new HashMap<>();
    private Clock clock = Clock.SYSTEM;

    private boolean stuck;
    private long askedAt;

    ServerMeters(EmbeddedRedis redis) {
        this.redis = redis;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        synchronized (this) {
            clock = registry.config().clock();
        }
        gauge("clients", Figure.CLIENTS).description("Connected clients").register(registry);
        gauge("keys", Figure.KEYS).description("Keys in all databases").register(registry);
        gauge("memory.used", Figure.MEMORY)
                .description("The used_memory of INFO")
                .baseUnit(BaseUnits.BYTES)
                .register(registry);
        counter("commands", Figure.COMMANDS).description("Commands run").register(registry);
        counter("keys.expired", Figure.EXPIRED).description("Keys that expired").register(registry);
        counter("keys.evicted", Figure.EVICTED)
                .description("Keys evicted to stay within maxmemory")
                .register(registry);
        FunctionTimer.builder(
                        PREFIX + "loop.cycles",
                        this,
                        meters -> meters.total(Figure.CYCLES),
                        meters -> (double) meters.total(Figure.CYCLE_NANOS),
                        TimeUnit.NANOSECONDS)
                .description("Passes of the event loop, without the waits between them")
                .register(registry);
    }

    private Gauge.Builder<ServerMeters> gauge(String name, Figure figure) {
        return Gauge.builder(PREFIX + name, this, meters -> meters.level(figure));
    }

    private FunctionCounter.Builder<ServerMeters> counter(String name, Figure figure) {
        return FunctionCounter.builder(PREFIX + name, this, meters -> (double) meters.total(figure));
    }

    private synchronized double level(Figure figure) {
        refreshFor(figure);
        // A replica's keys are its master's.
        List<? extends EmbeddedRedis> counted = figure == Figure.KEYS ? Nodes.masters(redis) : Nodes.of(redis);
        return statuses.isEmpty()
                ? Double.NaN
                : (double) counted.stream()
                        .map(statuses::get)
                        .filter(Objects::nonNull)
                        .mapToLong(figure.value)
                        .sum();
    }

    private synchronized long total(Figure figure) {
        refreshFor(figure);
        Map<EmbeddedRedis, Total> byNode = totals.computeIfAbsent(figure, first -> new HashMap<>());
        statuses.forEach((node, status) ->
                byNode.computeIfAbsent(node, first -> new Total()).update(figure.value.applyAsLong(status)));
        return byNode.values().stream().mapToLong(total -> total.sum).sum();
    }

    private void refreshFor(Figure figure) {
        long age = clock.monotonicTime() - askedAt;
        boolean current = stuck ? age < SILENCE_NANOS : age < ANSWER_NANOS && unread.contains(figure);
        if (!current) {
            ask();
            askedAt = clock.monotonicTime();
            unread.addAll(EnumSet.allOf(Figure.class));
        }
        unread.remove(figure);
    }

    private void ask() {
        statuses.clear();
        stuck = false;
        for (EmbeddedRedis node : Nodes.of(redis)) {
            ServerStatus status = ServerReading.take(node).status();
            if (status != null) {
                statuses.put(node, status);
            } else if (node.isRunning()) {
                stuck = true;
                statuses.clear();
                return;
            }
        }
    }
}
