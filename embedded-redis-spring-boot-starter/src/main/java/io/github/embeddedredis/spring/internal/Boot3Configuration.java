package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.data.redis.LettuceClientOptionsBuilderCustomizer;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.ConfigurableEnvironment;

/** The beans whose interfaces are particular to Spring Boot 3.5. */
@Configuration(proxyBeanMethods = false)
final class Boot3Configuration {

    static final String CONNECTION_DETAILS = "org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails";

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = CONNECTION_DETAILS)
    static final class Connection {

        @Bean(CompetingBeans.DETAILS_BEAN)
        @Primary
        RedisConnectionDetails connectionDetails(
                EmbeddedRedis redis, EmbeddedRedisLifecycle lifecycle, ConfigurableEnvironment environment) {
            return new Boot3Details(redis, lifecycle.target(), Login.of(environment, redis), environment);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {CONNECTION_DETAILS, LettuceRefresh.CLIENT})
    static final class Lettuce {
        @Bean
        @Order(Ordered.HIGHEST_PRECEDENCE)
        LettuceClientOptionsBuilderCustomizer embeddedRedisLettuceRefresh(
                EmbeddedRedis redis, ConfigurableEnvironment environment) {
            return options -> LettuceRefresh.apply(options, redis, environment);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {
                "org.springframework.boot.actuate.health.HealthIndicator",
                "org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator"
            })
    static final class Actuator {

        @Bean
        @ConditionalOnEnabledHealthIndicator(ServerHealth.NAME)
        @ConditionalOnMissingBean(name = {"embeddedRedisHealthIndicator", "embeddedRedisHealthContributor"})
        HealthIndicator embeddedRedisHealthIndicator(EmbeddedRedis redis) {
            return () -> {
                ServerHealth health = ServerHealth.check(redis);
                return Health.status(health.status())
                        .withDetails(health.details())
                        .build();
            };
        }
    }
}
