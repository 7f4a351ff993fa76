package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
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
            Login login = Login.of(environment, redis);
            ServerTls.Target target = lifecycle.target();
            return new DataRedisConnectionDetails() {
                @Override
                public @Nullable SslBundle getSslBundle() {
                    return target.bundle();
                }

                @Override
                public Standalone getStandalone() {
                    return Standalone.of(target.host(), target.port(), ClientProperties.database(environment));
                }

                @Override
                public @Nullable String getUsername() {
                    return login.username();
                }

                @Override
                public @Nullable String getPassword() {
                    return login.current(redis).password();
                }
            };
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
