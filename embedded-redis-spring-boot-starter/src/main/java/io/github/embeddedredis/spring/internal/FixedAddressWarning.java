package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.util.ClassUtils;

/** Names each client that the application built with an address of its own, which nothing can redirect. */
final class FixedAddressWarning implements BeanPostProcessor {

    private static final Log LOG = LogFactory.getLog(FixedAddressWarning.class);
    private static final Set<String> LOOPBACK = Set.of("localhost", "127.0.0.1", "::1", "[::1]");
    private static final Pattern REDISSON_ADDRESS = Pattern.compile("\\w+://(?:.*@)?(.+):(\\d{1,5})(?:/.*)?");

    private static final boolean SPRING_DATA = isPresent("org.springframework.data.redis.core.RedisOperations");
    private static final boolean REDISSON = isPresent("org.redisson.api.RedissonClient");

    private final Supplier<EmbeddedRedis> server;

    FixedAddressWarning(Supplier<EmbeddedRedis> server) {
        this.server = server;
    }

    private static boolean isPresent(String className) {
        return ClassUtils.isPresent(className, FixedAddressWarning.class.getClassLoader());
    }

    // Before initialisation, so that the warning precedes the failure of a factory that connects eagerly.
    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if ((SPRING_DATA && isStrayFactory(bean)) || (REDISSON && isStrayRedisson(bean))) {
            LOG.warn("Bean '" + beanName + "' has a Redis address of its own and does not use the embedded Redis on "
                    + server.get().uri() + ". Build it from spring.data.redis.host and spring.data.redis.port, or"
                    + " leave it to the auto-configuration.");
        }
        return bean;
    }

    private boolean isStrayFactory(Object bean) {
        if (bean instanceof LettuceConnectionFactory lettuce) {
            return lettuce.isClusterAware()
                    || lettuce.isRedisSentinelAware()
                    || lettuce.getSocketConfiguration() != null
                    || isElsewhere(lettuce.getHostName(), lettuce.getPort());
        }
        return bean instanceof JedisConnectionFactory jedis
                && (jedis.isRedisClusterAware()
                        || jedis.isRedisSentinelAware()
                        || isElsewhere(jedis.getHostName(), jedis.getPort()));
    }

    private boolean isStrayRedisson(Object bean) {
        if (!(bean instanceof RedissonClient redisson)) {
            return false;
        }
        Config config = redisson.getConfig();
        // A mock has no configuration.
        if (config == null) {
            return false;
        }
        if (!config.isSingleConfig()) {
            return true;
        }
        Matcher address = REDISSON_ADDRESS.matcher(config.useSingleServer().getAddress());
        return !address.matches() || isElsewhere(address.group(1), Integer.parseInt(address.group(2)));
    }

    private boolean isElsewhere(@Nullable String host, int port) {
        // A mock has no host.
        if (host == null) {
            return false;
        }
        EmbeddedRedis redis = server.get();
        boolean sameHost = host.equals(redis.host()) || (LOOPBACK.contains(host) && LOOPBACK.contains(redis.host()));
        return !sameHost || (port != redis.port() && !(redis.hasTls() && port == redis.tlsPort()));
    }
}
