package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ErrorReplyException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.SmartLifecycle;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.Subscription;
import org.springframework.util.ReflectionUtils;

/**
 * Ends the last poll of stream listener containers that have stopped. A container does not wait for it, so Lettuce and
 * Jedis would lose the connection under it and log an error, and Redisson would wait out its timeout.
 */
@ConditionalOnClass(name = "org.springframework.data.redis.stream.StreamMessageListenerContainer")
final class StreamPollDrain implements SmartLifecycle {

    private static final Log LOG = LogFactory.getLog(StreamPollDrain.class);

    /** A listener that is still at work must not hold up the context for long. */
    private static final Duration LIMIT = Duration.ofMillis(500);

    private static final Pattern BLOCKED_READER =
            Pattern.compile("^id=(\\d+) .* flags=\\S*b.* cmd=xread(?:group)? ", Pattern.MULTILINE);

    private final ConfigurableListableBeanFactory beans;
    private final EmbeddedRedis redis;
    private volatile boolean running;

    StreamPollDrain(ConfigurableListableBeanFactory beans, EmbeddedRedis redis) {
        this.beans = beans;
        this.redis = redis;
    }

    /** Stops after the containers, and just before the connection factories, whose phase is 0. */
    @Override
    public int getPhase() {
        return 1;
    }

    @Override
    public void start() {
        running = true;
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public void stop() {
        running = false;
        List<Subscription> cancelled = cancelledSubscriptions();
        long deadline = System.nanoTime() + LIMIT.toNanos();
        try {
            // Again and again, since a poll may still be on its way to the server.
            while (cancelled.stream().anyMatch(Subscription::isActive) && System.nanoTime() - deadline < 0) {
                Nodes.of(redis).stream().filter(EmbeddedRedis::isRunning).forEach(StreamPollDrain::timeOutReaders);
                Thread.sleep(2);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IllegalStateException | ErrorReplyException e) {
            LOG.debug("The server is stopped or busy, so the polls are left to end with their connections", e);
        }
    }

    private static void timeOutReaders(EmbeddedRedis redis) {
        BLOCKED_READER
                .matcher(redis.call("CLIENT", "LIST").asString())
                .results()
                .forEach(reader -> redis.call("CLIENT", "UNBLOCK", reader.group(1), "TIMEOUT"));
    }

    private List<Subscription> cancelledSubscriptions() {
        List<Subscription> cancelled = new ArrayList<>();
        for (String name : beans.getBeanNamesForType(StreamMessageListenerContainer.class, false, false)) {
            if (beans.getSingleton(name) instanceof StreamMessageListenerContainer<?, ?> container
                    && !container.isRunning()) {
                subscriptions(container).forEach(subscription -> cancelled.add((Subscription) subscription));
            }
        }
        return cancelled;
    }

    /** Only a subscription can tell that its poll has ended, and a container has no method that lists them. */
    private static List<?> subscriptions(StreamMessageListenerContainer<?, ?> container) {
        Field field = ReflectionUtils.findField(container.getClass(), "subscriptions");
        return field != null
                        && field.trySetAccessible()
                        && ReflectionUtils.getField(field, container) instanceof List<?> all
                ? List.copyOf(all)
                : List.of();
    }
}
