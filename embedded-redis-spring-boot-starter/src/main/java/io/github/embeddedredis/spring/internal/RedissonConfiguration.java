package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import org.redisson.config.BaseConfig;
import org.redisson.config.ClusterServersConfig;
import org.redisson.config.Config;
import org.redisson.config.ReadMode;
import org.redisson.config.SentinelServersConfig;
import org.redisson.spring.starter.RedissonAutoConfigurationCustomizer;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Tells Redisson's starter what it does not take from the connection details: TLS, and how to follow a topology. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.redisson.spring.starter.RedissonAutoConfigurationCustomizer")
final class RedissonConfiguration {
    // Well inside the time for which it retries a command.
    private static final int SCAN_MILLIS = 250;

    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    RedissonAutoConfigurationCustomizer embeddedRedisRedissonCustomizer(EmbeddedRedisLifecycle lifecycle) {
        return config -> {
            ServerTls.Target target = lifecycle.target();
            BaseConfig<?> servers = point(config, lifecycle.server(), target);
            if (target.bundle() != null) {
                secure(config, servers, target.bundle());
            }
        };
    }

    /** It would read from replicas, and so now and then miss what a test has just written. */
    private static BaseConfig<?> point(Config config, EmbeddedRedis redis, ServerTls.Target target) {
        if (redis instanceof EmbeddedRedisCluster cluster) {
            ClusterServersConfig servers = config.useClusterServers();
            servers.setNodeAddresses(target.addresses(cluster.nodes(), (host, port) -> url(target, host, port)));
            return servers.setScanInterval(SCAN_MILLIS).setReadMode(ReadMode.MASTER);
        }
        if (redis instanceof EmbeddedRedisSentinel sentinel) {
            SentinelServersConfig servers = config.useSentinelServers();
            servers.setSentinelAddresses(
                    target.addresses(sentinel.sentinels(), (host, port) -> url(target, host, port)));
            return servers.setScanInterval(SCAN_MILLIS)
                    .setCheckSentinelsList(sentinel.sentinels().size() > 1)
                    .setReadMode(ReadMode.MASTER);
        }
        return config.useSingleServer().setAddress(url(target, target.host(), target.port()));
    }

    private static String url(ServerTls.Target target, String host, int port) {
        return (target.bundle() == null ? "redis://" : "rediss://") + (host.contains(":") ? "[" + host + "]" : host)
                + ":" + port;
    }

    private static void secure(Config config, BaseConfig<?> servers, SslBundle bundle) {
        // Redisson 4 has moved these up from the server's settings, and warns of the old place.
        BeanWrapper settings = PropertyAccessorFactory.forBeanPropertyAccess(config);
        if (!settings.isWritableProperty("sslProtocols")) {
            settings = PropertyAccessorFactory.forBeanPropertyAccess(servers);
        }
        settings.setPropertyValue("sslTrustManagerFactory", bundle.getManagers().getTrustManagerFactory());
        settings.setPropertyValue("sslKeyManagerFactory", bundle.getManagers().getKeyManagerFactory());
        settings.setPropertyValue("sslProtocols", bundle.getOptions().getEnabledProtocols());
        settings.setPropertyValue("sslCiphers", bundle.getOptions().getCiphers());
    }
}
