package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static io.github.embeddedredis.spring.Fixtures.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import com.jayway.jsonpath.JsonPath;
import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;

class SettingsTest {

    @Test
    void defaultsAreAFreePortAndNoPassword() {
        RUNNER.run(first -> RUNNER.run(second -> {
            assertThat(first.getBean(EmbeddedRedis.class).port())
                    .isNotEqualTo(second.getBean(EmbeddedRedis.class).port());
            assertThat(config(first, "hz")).isEqualTo("10");
            assertThat(first.getBean(EmbeddedRedis.class).password()).isEmpty();
        }));
    }

    @Test
    void propertiesReachTheServer() {
        int port = Fixtures.freePort();
        RUNNER.withPropertyValues(
                        "embedded-redis.port=" + port,
                        "embedded-redis.bind=127.0.0.1",
                        "embedded-redis.maxclients=50",
                        "embedded-redis.hz=20",
                        "embedded-redis.password=s3cret",
                        "embedded-redis.config.dynamic-hz=no",
                        "embedded-redis.config.hz=30")
                .run(context -> {
                    assertThat(context.getBean(EmbeddedRedis.class).port()).isEqualTo(port);
                    assertThat(Stream.of("bind", "maxclients", "hz", "requirepass", "dynamic-hz")
                                    .map(name -> config(context, name)))
                            .containsExactly("127.0.0.1", "50", "20", "s3cret", "no");
                    Fixtures.assertTemplateReachesServer(context);
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "EMBEDDEDREDIS_CONFIG_MAXMEMORYPOLICY",
                "EMBEDDEDREDIS_CONFIG_MAXMEMORY_POLICY",
                "EMBEDDED_REDIS_CONFIG_MAXMEMORY_POLICY"
            })
    void environmentVariableOverridesADashedParameter(String variable) {
        ApplicationContextRunner file = withYaml("embedded-redis.config.maxmemory-policy: allkeys-random");
        Fixtures.withVariables(file, Map.of(variable, "allkeys-lru", "EMBEDDED_REDIS_HZ", "20"))
                .run(context -> {
                    assertThat(config(context, "maxmemory-policy")).isEqualTo("allkeys-lru");
                    assertThat(config(context, "hz")).isEqualTo("20");
                });
    }

    @Test
    void yamlScalarsAndListsMeanWhatRedisConfWould() {
        withYaml("""
                idle: 300
                embedded-redis:
                  bind: [127.0.0.1]
                  config:
                    dynamic-hz: no
                    enable-debug-command: yes
                    appendfsync: no
                    timeout: ${idle}
                    requirepass: "true"
                    oom-score-adj-values: [0, 100, 900]
                """)
                .run(context -> assertThat(Stream.of(
                                        "bind",
                                        "dynamic-hz",
                                        "enable-debug-command",
                                        "appendfsync",
                                        "timeout",
                                        "requirepass",
                                        "oom-score-adj-values")
                                .map(name -> config(context, name)))
                        .containsExactly("127.0.0.1", "no", "yes", "no", "300", "true", "0 100 900"));
    }

    @Test
    void aSecretThatSpellsABooleanStaysAsItIs() {
        RUNNER.withPropertyValues(
                        "embedded-redis.config.masterauth=true", "embedded-redis.config.tls-key-file-pass=false")
                .run(context -> {
                    assertThat(config(context, "masterauth")).isEqualTo("true");
                    assertThat(config(context, "tls-key-file-pass")).isEqualTo("false");
                });
    }

    @Test
    void settingsMayReferToTheClientsProperties() {
        int port = Fixtures.freePort();
        RUNNER.withPropertyValues(
                        "spring.data.redis.port=" + port,
                        "spring.data.redis.password=s3cret",
                        "embedded-redis.enabled=true",
                        "embedded-redis.port=${spring.data.redis.port}",
                        "embedded-redis.password=${spring.data.redis.password}")
                .run(context -> {
                    assertThat(context.getBean(EmbeddedRedis.class).port()).isEqualTo(port);
                    assertThat(config(context, "requirepass")).isEqualTo("s3cret");
                });
    }

    @Test
    void attributesThatAreSetWinAndTheRestLeavePropertiesAlone() {
        RUNNER.withUserConfiguration(SomeAttributes.class)
                .withPropertyValues(
                        "embedded-redis.port=not-a-port",
                        "embedded-redis.hz=20",
                        "embedded-redis.maxclients=50",
                        "embedded-redis.password=s3cret",
                        "embedded-redis.config.timeout=100",
                        "embedded-redis.config.databases=4")
                .run(context -> assertThat(Stream.of("hz", "maxclients", "requirepass", "timeout", "databases", "bind")
                                .map(name -> config(context, name)))
                        .containsExactly("20", "60", "", "200", "4", "127.0.0.1"));
    }

    @Test
    void malformedConfigAttributeIsRefusedWithoutQuotingIt() {
        RUNNER.withUserConfiguration(Malformed.class)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessage("Entry 2 of @EnableEmbeddedRedis(config) must have the form name=value"));
    }

    @Test
    void customizersRunLastAndInOrderWithTheirDependenciesInjected() {
        RUNNER.withUserConfiguration(Customizers.class)
                .withPropertyValues("embedded-redis.hz=20", "tuning.hz=40", "tuning.password=from-customizer")
                .run(context -> {
                    assertThat(config(context, "hz")).isEqualTo("40");
                    assertThat(config(context, "requirepass")).isEqualTo("from-customizer");
                    Fixtures.assertTemplateReachesServer(context);
                });
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void customizerThatNeedsTheAddressIsExplained(CapturedOutput output) {
        assertThatRuntimeException()
                .isThrownBy(() -> Fixtures.application(Circular.class).run().close())
                .withStackTraceContaining("embedded-redis-has-not-started");
        assertThat(output).contains("Make its @Bean method static");
    }

    @Test
    void everyPropertyHasIdeMetadata() throws IOException {
        String json = Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
        assertThat(JsonPath.<List<String>>read(json, "$.properties[?(@.description && @.type)].name"))
                .containsExactlyInAnyOrder(
                        "embedded-redis.enabled",
                        "embedded-redis.port",
                        "embedded-redis.bind",
                        "embedded-redis.maxclients",
                        "embedded-redis.hz",
                        "embedded-redis.password",
                        "embedded-redis.redis-version",
                        "embedded-redis.config",
                        "embedded-redis.topology",
                        "embedded-redis.masters",
                        "embedded-redis.replicas",
                        "embedded-redis.sentinels",
                        "embedded-redis.dir",
                        "embedded-redis.fixtures",
                        "embedded-redis.ssl.bundle",
                        "embedded-redis.ssl.client-bundle",
                        "management.endpoint.embeddedredis.access",
                        "management.endpoint.embeddedredis.cache.time-to-live",
                        "management.endpoint.embeddedredis.enabled",
                        "management.health.embedded-redis.enabled");
        assertThat(JsonPath.<List<Integer>>read(json, "$.properties[?(@.name == 'embedded-redis.hz')].defaultValue"))
                .containsExactly(10);
    }

    @Test
    void theVersionsThatTheIdeOffersCanBePinned() throws IOException {
        String json = Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
        assertThat(JsonPath.<List<String>>read(
                        json, "$.hints[?(@.name == 'embedded-redis.redis-version')].values[*].value"))
                .hasSize(4)
                .allSatisfy(version -> {
                    try (EmbeddedRedis redis =
                            EmbeddedRedis.builder().redisVersion(version).start()) {
                        assertThat(redis.call("INFO", "server").asString()).contains("redis_version:" + version + ".");
                    }
                });
    }

    private static ApplicationContextRunner withYaml(String yaml) {
        try {
            PropertySource<?> source = new YamlPropertySourceLoader()
                    .load("yaml", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
                    .get(0);
            return RUNNER.withInitializer(
                    context -> context.getEnvironment().getPropertySources().addLast(source));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(
            port = 0,
            bind = "127.0.0.1",
            password = "",
            config = {"timeout=200", "maxclients 60"})
    static class SomeAttributes {}

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(config = {"timeout=200", "requirepass:s3cret"})
    static class Malformed {}

    @ConfigurationProperties("tuning")
    record Tuning(int hz) {}

    @Configuration
    @EnableConfigurationProperties(Tuning.class)
    static class Customizers {
        @Value("${tuning.password}")
        String password;

        @Bean
        @Order(2)
        EmbeddedRedisCustomizer second(Tuning tuning) {
            return builder -> builder.hz(tuning.hz()).password(password);
        }

        @Bean
        @Order(1)
        EmbeddedRedisCustomizer first() {
            return builder -> builder.hz(30);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Circular {
        @Value("${spring.data.redis.port:6379}")
        int port;

        @Bean
        EmbeddedRedisCustomizer customizer() {
            return builder -> builder.hz(30);
        }
    }
}
