package com.example.consumer.boot4;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.consumer.ProductionSettings;
import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EmbeddedRedisAutoConfiguration;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;

@SpringBootTest
class ProductionBeansTest extends ProductionSettings {

    @Test
    void connectionDetailsKeepTheAutoConfigurationOff() {
        new ApplicationContextRunner()
                .withConfiguration(
                        AutoConfigurations.of(EmbeddedRedisAutoConfiguration.class, DataRedisAutoConfiguration.class))
                .withBean(DataRedisConnectionDetails.class, new Beans()::details)
                .run(context -> assertThat(context).doesNotHaveBean(EmbeddedRedis.class));
    }

    @TestConfiguration(proxyBeanMethods = false)
    static class Beans {
        @Bean
        @Primary
        DataRedisConnectionDetails details() {
            return new DataRedisConnectionDetails() {
                @Override
                public Standalone getStandalone() {
                    return Standalone.of("127.0.0.1", DECOY.getLocalPort());
                }
            };
        }

        @Bean
        RedisStaticMasterReplicaConfiguration masterReplica() {
            return new RedisStaticMasterReplicaConfiguration("127.0.0.1", DECOY.getLocalPort());
        }
    }
}
