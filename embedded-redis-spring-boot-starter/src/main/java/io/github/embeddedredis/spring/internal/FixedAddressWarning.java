package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisNode;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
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
            // No getter gives a list of master and replicas, and the host's is then that of an unused default.
            DirectFieldAccessor fields = new DirectFieldAccessor(lettuce);
            if (fields.isReadableProperty("configuration")
                    && fields.getPropertyValue("configuration")
                            instanceof RedisStaticMasterReplicaConfiguration listed) {
                for (RedisStandaloneConfiguration node : listed.getNodes()) {
                    if (isElsewhere(node.getHostName(), node.getPort())) {
                        return true;
                    }
                }
                return false;
            }
            return lettuce.getSocketConfiguration() != null
                    || isStray(
                            lettuce.getClusterConfiguration(),
                            lettuce.getSentinelConfiguration(),
                            lettuce.getHostName(),
                            lettuce.getPort());
        }
        return bean instanceof JedisConnectionFactory jedis
                && isStray(
                        jedis.getClusterConfiguration(),
                        jedis.getSentinelConfiguration(),
                        jedis.getHostName(),
                        jedis.getPort());
    }

    /** Spring reflects on this bean's methods, so none may name a type that can be missing. */
    private boolean isStray(@Nullable Object cluster, @Nullable Object sentinel, @Nullable String host, int port) {
        Set<RedisNode> nodes;
        if (cluster instanceof RedisClusterConfiguration configuration) {
            nodes = configuration.getClusterNodes();
        } else if (sentinel instanceof RedisSentinelConfiguration configuration) {
            nodes = configuration.getSentinels();
        } else {
            return isElsewhere(host, port);
        }
        for (RedisNode node : nodes) {
            if (isElsewhere(node.getHost(), Objects.requireNonNullElse(node.getPort(), 0))) {
                return true;
            }
        }
        return false;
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
        if (config.isClusterConfig()) {
            return config.useClusterServers().getNodeAddresses().stream().anyMatch(this::isElsewhere);
        } else if (config.isSentinelConfig()) {
            return config.useSentinelServers().getSentinelAddresses().stream().anyMatch(this::isElsewhere);
        }
        return !config.isSingleConfig() || isElsewhere(config.useSingleServer().getAddress());
    }

    private boolean isElsewhere(String url) {
        Matcher address = REDISSON_ADDRESS.matcher(url);
        return !address.matches() || isElsewhere(address.group(1), Integer.parseInt(address.group(2)));
    }

    private boolean isElsewhere(@Nullable String host, int port) {
        // A mock has no host.
        if (host == null) {
            return false;
        }
        return Stream.concat(Nodes.of(server.get()).stream(), Nodes.sentinels(server.get()).stream())
                .noneMatch(node -> isAt(node, host, port));
    }

    private static boolean isAt(EmbeddedRedis node, String host, int port) {
        boolean sameHost = host.equals(node.host()) || (LOOPBACK.contains(host) && LOOPBACK.contains(node.host()));
        return sameHost && (port == node.port() || (node.hasTls() && port == node.tlsPort()));
    }
}
