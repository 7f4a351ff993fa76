package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.ConfigurableEnvironment;

/** What surrounds the server: its early start, the redirection of clients, health and monitoring. */
@Configuration(proxyBeanMethods = false)
@Import({
    Boot3Configuration.class,
    Boot4Configuration.class,
    RedissonConfiguration.class,
    MonitoringConfiguration.class,
    LettuceWatch.class,
    StreamPollDrain.class
})
final class EmbeddedRedisConfiguration {

    @Bean
    static EarlyStart embeddedRedisEarlyStart(ConfigurableApplicationContext context) {
        return new EarlyStart(context);
    }

    @Bean
    static CompetingBeans embeddedRedisCompetingBeans() {
        return new CompetingBeans();
    }

    @Bean
    static FixedAddressWarning embeddedRedisFixedAddressWarning(ObjectProvider<EmbeddedRedis> server) {
        return new FixedAddressWarning(server::getObject);
    }

    // The role spares a warning when a post-processor has properties, and so needs this bean early.
    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static ConfigurationPropertiesBindHandlerAdvisor embeddedRedisClientPropertyMask(
            ObjectProvider<EmbeddedRedis> server, ConfigurableEnvironment environment) {
        return handler -> new ClientPropertyMask(handler, server::getObject, environment);
    }
}
