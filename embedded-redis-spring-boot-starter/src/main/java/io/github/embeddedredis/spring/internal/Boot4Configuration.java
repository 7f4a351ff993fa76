package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails;
import org.springframework.boot.data.redis.autoconfigure.LettuceClientOptionsBuilderCustomizer;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.ConfigurableEnvironment;

/** The beans whose interfaces are particular to Spring Boot 4. */
@Configuration(proxyBeanMethods = false)
final class Boot4Configuration {

    static final String CONNECTION_DETAILS =
            "org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails";

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = CONNECTION_DETAILS)
    static final class Connection {

        @Bean(CompetingBeans.DETAILS_BEAN)
        @Primary
        DataRedisConnectionDetails connectionDetails(
                EmbeddedRedis redis, EmbeddedRedisLifecycle lifecycle, ConfigurableEnvironment environment) {
            return new Boot4Details(redis, lifecycle.target(), Login.of(environment, redis), environment);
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
                "org.springframework.boot.health.contributor.HealthIndicator",
                "org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator"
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
