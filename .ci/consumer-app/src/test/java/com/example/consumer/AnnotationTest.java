package com.example.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;

@SpringBootTest
class AnnotationTest extends ProductionSettings {

    @Test
    void runsWithWhatTheScriptAskedFor(@Autowired ApplicationContext context) {
        assertThat(SpringBootVersion.getVersion()).isEqualTo(System.getProperty("spring-boot.version"));
        assertThat(template.getConnectionFactory().getClass().getSimpleName())
                .startsWithIgnoringCase(System.getProperty("expected.client"));
        assertThat(context.containsBean("embeddedRedisHealthIndicator"))
                .isEqualTo(Boolean.getBoolean("expected.actuator"));
    }
}
