package io.github.embeddedredis.spring.internal;

import org.redisson.config.Config;
import org.redisson.config.SingleServerConfig;
import org.redisson.spring.starter.RedissonAutoConfigurationCustomizer;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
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
        // Redisson 4 has moved these up from the server's settings, and warns of the old place.
        BeanWrapper settings = PropertyAccessorFactory.forBeanPropertyAccess(config);
        if (!settings.isWritableProperty("sslProtocols")) {
            settings = PropertyAccessorFactory.forBeanPropertyAccess(server);
        }
        settings.setPropertyValue("sslTrustManagerFactory", bundle.getManagers().getTrustManagerFactory());
        settings.setPropertyValue("sslKeyManagerFactory", bundle.getManagers().getKeyManagerFactory());
        settings.setPropertyValue("sslProtocols", bundle.getOptions().getEnabledProtocols());
        settings.setPropertyValue("sslCiphers", bundle.getOptions().getCiphers());
    }
}
