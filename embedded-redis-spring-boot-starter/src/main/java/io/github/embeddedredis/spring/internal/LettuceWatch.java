package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Has Lettuce read a cluster's layout again when a node has stopped, started or taken over. Its own periodic refresh would
 * meet the test's faults and recordings, and one that a stop cuts short holds up all later ones until it times out.
 */
@ConditionalOnClass(name = {LettuceRefresh.CLIENT, "org.springframework.data.redis.core.RedisOperations"})
final class LettuceWatch implements SmartLifecycle {
    private static final long LOOK_MILLIS = 25;

    private final ConfigurableListableBeanFactory beans;
    private final EmbeddedRedis redis;
    private final Environment environment;
    private volatile @Nullable ScheduledExecutorService timer;
    private List<?> seen = List.of();
    private boolean changedLately;

    LettuceWatch(ConfigurableListableBeanFactory beans, EmbeddedRedis redis, Environment environment) {
        this.beans = beans;
        this.redis = redis;
        this.environment = environment;
    }

    @Override
    public boolean isAutoStartup() {
        return redis instanceof EmbeddedRedisCluster && !LettuceRefresh.isSetIn(environment);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It ends with its executor.
    public void start() {
        if (isAutoStartup()) {
            CustomizableThreadFactory threads = new CustomizableThreadFactory("embedded-redis-lettuce-");
            threads.setDaemon(true);
            ScheduledExecutorService started = Executors.newSingleThreadScheduledExecutor(threads);
            seen = state();
            started.scheduleWithFixedDelay(this::look, LOOK_MILLIS, LOOK_MILLIS, TimeUnit.MILLISECONDS);
            timer = started;
        }
    }

    private List<?> state() {
        return List.of(
                Nodes.masters(redis),
                Nodes.of(redis).stream().map(EmbeddedRedis::isRunning).toList());
    }

    /** It refreshes once more after a change, since the nodes tell of a stop a moment after it shows here. */
    private void look() {
        List<?> now = state();
        boolean changed = !now.equals(seen);
        if ((changed || changedLately) && redis.isRunning()) {
            refresh();
        }
        seen = now;
        changedLately = changed;
    }

    private void refresh() {
        for (String name : beans.getBeanNamesForType(LettuceConnectionFactory.class, false, false)) {
            if (beans.getSingleton(name) instanceof LettuceConnectionFactory factory
                    && factory.isRunning()
                    && factory.getNativeClient() instanceof RedisClusterClient client) {
                client.refreshPartitionsAsync();
            }
        }
    }

    @Override
    public void stop() {
        ScheduledExecutorService running = timer;
        timer = null;
        if (running != null) {
            running.shutdown();
        }
    }

    @Override
    public boolean isRunning() {
        return timer != null;
    }
}
