package io.github.embeddedredis.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs an application in a JVM of its own, since a filtering class loader cannot hide a class from the starter. */
class OptionalDependenciesTest {

    private static final String BARE = "spring-(boot|boot-autoconfigure|core|jcl|beans|context|aop|expression)-\\d.*"
            + "|micrometer-(observation|commons)-.*|embedded-redis-.*|classes|test-classes";

    @ParameterizedTest
    @CsvSource({
        "'', ''",
        "'|spring-boot-actuator-.*|jackson-.*', embeddedRedisHealthIndicator",
        "'|micrometer-core-.*', embeddedRedisMeters",
        "'|spring-(data|tx|oxm|context-support)-.*|slf4j-api-.*|jedis-.*|commons-pool2-.*|gson-.*|json-2.*', stringRedisTemplate",
        "'|spring-(data|tx|oxm|context-support)-.*|slf4j-api-.*|lettuce-.*|netty-.*|reactor-core-.*|reactive-streams-.*|redis-authx-.*', stringRedisTemplate"
    })
    void startsWithOnlyTheseJars(String moreJars, String expectedBeans, @TempDir Path directory) throws Exception {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> new File(entry).getName().matches(BARE + moreJars))
                .collect(Collectors.joining(File.pathSeparator));
        Path log = directory.resolve("log");
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        classPath,
                        Application.class.getName())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the JVM exits").isTrue();
        } finally {
            process.destroyForcibly();
        }
        assertThat(Files.readString(log))
                .contains("PONG [" + expectedBeans + "]")
                .doesNotContain("WARN");
    }

    @EnableAutoConfiguration
    @EnableEmbeddedRedis
    static class Application {
        public static void main(String[] args) {
            try (ConfigurableApplicationContext context = SpringApplication.run(Application.class)) {
                System.out.println(context.getBean(EmbeddedRedis.class)
                                .call("PING")
                                .asString() + " "
                        + Stream.of("embeddedRedisHealthIndicator", "embeddedRedisMeters", "stringRedisTemplate")
                                .filter(context::containsBean)
                                .toList());
            }
        }
    }
}
