package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static io.github.embeddedredis.spring.Fixtures.assertTemplateReachesServer;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.config.Config;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.condition.ConditionEvaluationReport;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

@ExtendWith(OutputCaptureExtension.class)
class ActivationTest {

    @RegisterExtension
    final Decoy decoy = new Decoy();

    @Test
    void startsFromTheClassPathAndLogsOneLine(CapturedOutput output) {
        try (ConfigurableApplicationContext context = Fixtures.application().run()) {
            assertTemplateReachesServer(context);
            assertThat(output.getAll().lines().filter(line -> line.contains("Embedded Redis")))
                    .singleElement()
                    .asString()
                    .endsWith("Embedded Redis started on "
                            + context.getBean(EmbeddedRedis.class).uri());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "spring.data.redis.host=127.0.0.1, spring.data.redis.host",
        "spring.data.redis.port=PORT, spring.data.redis.port",
        "spring.data.redis.url=redis://DECOY, spring.data.redis.url",
        "spring.data.redis.sentinel.master=m; spring.data.redis.sentinel.nodes=DECOY, spring.data.redis.sentinel",
        "spring.data.redis.cluster.nodes[0]=DECOY, spring.data.redis.cluster",
        "spring.data.redis.masterreplica.nodes=DECOY, spring.data.redis.masterreplica",
        "spring.redis.redisson.config=singleServerConfig: {}, spring.redis.redisson.config",
        "spring.redis.redisson.file=classpath:redisson.yml, spring.redis.redisson.file"
    })
    void staysOffWhenAPropertyNamesARedis(String properties, String reason) {
        RUNNER.withPropertyValues(decoy.properties(properties)).run(context -> assertOff(context, reason));
    }

    @ParameterizedTest
    @CsvSource({
        "SPRING_DATA_REDIS_HOST, spring.data.redis.host",
        "SPRING_DATA_REDIS_MASTERREPLICA_NODES_0, spring.data.redis.masterreplica",
        "SPRING_REDIS_REDISSON_FILE, spring.redis.redisson.file"
    })
    void staysOffWhenAnEnvironmentVariableNamesARedis(String variable, String reason) {
        Fixtures.withVariables(RUNNER, Map.of(variable, "127.0.0.1")).run(context -> assertOff(context, reason));
    }

    @Test
    void staysOffWhenABeanNamesARedis() {
        RUNNER.withBean("production", RedisConnectionDetails.class, () -> Fixtures.detailsOf(decoy.port()))
                .run(context -> assertOff(context, "the bean 'production'"));
        RUNNER.withBean("production", RedisStandaloneConfiguration.class, RedisStandaloneConfiguration::new)
                .run(context -> assertOff(context, "the bean 'production'"));
        RUNNER.withBean("production", Config.class, Config::new)
                .run(context -> assertOff(context, "the bean 'production'"));
    }

    @Test
    void staysOffWhenAnotherAutoConfigurationNamesARedis() {
        RUNNER.withPropertyValues("cloud.port=" + decoy.port())
                .withConfiguration(AutoConfigurations.of(ZCloudAutoConfiguration.class))
                .run(context -> assertOff(context, "the bean 'cloud'"));
    }

    @Test
    void staysOffWhenTheApplicationHasItsOwnServer() {
        RUNNER.withBean("mine", EmbeddedRedis.class, EmbeddedRedis::start)
                .run(context ->
                        assertThat(context).getBeanNames(EmbeddedRedis.class).containsExactly("mine"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "spring.data.redis.password=production; spring.data.redis.ssl.enabled=true",
                "spring.data.redis.url=${NO_SUCH_VARIABLE:}",
                "spring.data.redis.cluster.nodes=",
                "spring.data.redis.lettuce.cluster.refresh.period=1s"
            })
    void startsWhenPropertiesNameNoAddress(String properties) {
        RUNNER.withPropertyValues(decoy.properties(properties)).run(Fixtures::assertTemplateReachesServer);
    }

    @Test
    void disabledWinsOverTheAnnotation() {
        RUNNER.withUserConfiguration(Fixtures.Annotated.class)
                .withPropertyValues("embedded-redis.enabled=false", "spring.data.redis.port=" + decoy.port())
                .run(context -> {
                    assertOff(context, "embedded-redis.enabled is false");
                    assertThat(context.getBean(LettuceConnectionFactory.class).getPort())
                            .isEqualTo(decoy.port());
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"EMBEDDEDREDIS_ENABLED", "EMBEDDED_REDIS_ENABLED"})
    void environmentVariableDisablesIt(String variable) {
        Fixtures.withVariables(RUNNER, Map.of(variable, "false"))
                .withUserConfiguration(Fixtures.Annotated.class)
                .run(context -> assertOff(context, "embedded-redis.enabled is false"));
    }

    @Test
    void annotationAndAutoConfigurationStartOneServer() {
        RUNNER.withUserConfiguration(Fixtures.Annotated.class)
                .withPropertyValues("embedded-redis.enabled=true")
                .withAllowBeanDefinitionOverriding(false)
                .run(context -> assertThat(context).hasSingleBean(EmbeddedRedis.class));
    }

    @Test
    void childContextSharesItsParentsServer() {
        RUNNER.run(parent -> RUNNER.withParent(parent)
                .withUserConfiguration(Fixtures.Annotated.class)
                .withPropertyValues(decoy.properties("spring.data.redis.url=redis://DECOY"))
                .run(child -> {
                    assertThat(child.getBean(EmbeddedRedis.class)).isSameAs(parent.getBean(EmbeddedRedis.class));
                    assertTemplateReachesServer(child);
                }));
    }

    @Test
    void childContextWithoutTheAnnotationIsRedirectedToo() {
        RUNNER.withUserConfiguration(Fixtures.Annotated.class)
                .run(parent -> RUNNER.withParent(parent)
                        .withPropertyValues("spring.data.redis.port=" + decoy.port())
                        .run(child -> {
                            assertThat(child.getEnvironment().getProperty("spring.data.redis.port", Integer.class))
                                    .isEqualTo(
                                            parent.getBean(EmbeddedRedis.class).port());
                            assertTemplateReachesServer(child);
                        }));
    }

    private static void assertOff(ConfigurableApplicationContext context, String reason) {
        assertThat(context.getBeanNamesForType(EmbeddedRedis.class)).isEmpty();
        assertThat(context.getEnvironment().containsProperty("local.redis.port"))
                .isFalse();
        assertThat(ConditionEvaluationReport.get(context.getBeanFactory())
                        .getConditionAndOutcomesBySource()
                        .get(EmbeddedRedisAutoConfiguration.class.getName()))
                .singleElement()
                .satisfies(condition ->
                        assertThat(condition.getOutcome().getMessage()).endsWith(reason));
    }

    /** Its name sorts it after ours. */
    @AutoConfiguration(before = RedisAutoConfiguration.class)
    static class ZCloudAutoConfiguration {
        @Bean
        RedisConnectionDetails cloud(Environment environment) {
            return Fixtures.detailsOf(environment.getRequiredProperty("cloud.port", Integer.class));
        }
    }
}
