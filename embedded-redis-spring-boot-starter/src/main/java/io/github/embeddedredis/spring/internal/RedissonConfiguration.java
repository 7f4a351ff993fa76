package io.github.embeddedredis.spring.internal;

import org.redisson.config.Config;
import org.redisson.config.SingleServerConfig;
import org.redisson.spring.starter.RedissonAutoConfigurationCustomizer;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Tells Redisson's starter of TLS. It takes the address from the connection details, but not their bundle. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.redisson.spring.starter.RedissonAutoConfigurationCustomizer")
final class RedissonConfiguration {

    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    RedissonAutoConfigurationCustomizer embeddedRedisRedissonTls(EmbeddedRedisLifecycle lifecycle) {
        return config -> secure(config, lifecycle.target());
    }

    private static void secure(Config config, ServerTls.Target target) {
        SslBundle bundle = target.bundle();
        if (bundle == null) {
            return;
        }
        String host = target.host().contains(":") ? "[" + target.host() + "]" : target.host();
        SingleServerConfig server = config.useSingleServer().setAddress("rediss://" + host + ":" + target.port());
        server.setSslTrustManagerFactory(bundle.getManagers().getTrustManagerFactory());
        server.setSslKeyManagerFactory(bundle.getManagers().getKeyManagerFactory());
        server.setSslProtocols(bundle.getOptions().getEnabledProtocols());
        server.setSslCiphers(bundle.getOptions().getCiphers());
    }
}
