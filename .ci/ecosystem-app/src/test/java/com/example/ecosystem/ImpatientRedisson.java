package com.example.ecosystem;

import org.redisson.spring.starter.RedissonAutoConfigurationCustomizer;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;

/** Redisson's retries would take about ten seconds to report an outage. */
@TestConfiguration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.redisson.Redisson")
class ImpatientRedisson {

    @Bean
    RedissonAutoConfigurationCustomizer withoutRetries() {
        return config -> config.useSingleServer().setRetryAttempts(0);
    }
}
