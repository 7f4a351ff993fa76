package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The meters and the endpoint, whose types are the same in Spring Boot 3.5 and 4. */
@Configuration(proxyBeanMethods = false)
final class MonitoringConfiguration {

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
    static final class Micrometer {

        @Bean
        ServerMeters embeddedRedisMeters(EmbeddedRedis redis) {
            return new ServerMeters(redis);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {
                "org.springframework.boot.actuate.endpoint.annotation.Endpoint",
                "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint"
            })
    static final class Actuator {

        @Bean
        @ConditionalOnAvailableEndpoint
        EmbeddedRedisEndpoint embeddedRedisEndpoint(EmbeddedRedis redis) {
            return new EmbeddedRedisEndpoint(redis);
        }
    }
}
