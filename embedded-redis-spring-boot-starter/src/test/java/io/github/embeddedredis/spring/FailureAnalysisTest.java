package io.github.embeddedredis.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@ExtendWith(OutputCaptureExtension.class)
class FailureAnalysisTest {

    @RegisterExtension
    final Decoy occupant = new Decoy();

    @Test
    void portInUseNamesThePropertyAndTheWayOut(CapturedOutput output) {
        assertThat(report(output, Fixtures.application(), "--embedded-redis.port=" + occupant.port()))
                .contains("port " + occupant.port() + " is already in use", "set embedded-redis.port to another port");
    }

    @Test
    void unusableAddressNamesTheProperty(CapturedOutput output) {
        // The JDK refuses a malformed IPv6 literal without asking DNS.
        assertThat(report(output, Fixtures.application(), "--embedded-redis.bind=[::zz]"))
                .contains("::zz", "Set embedded-redis.bind");
    }

    @Test
    void unusableUnixSocketNamesTheProperty(CapturedOutput output, @TempDir Path directory) {
        assertThat(report(
                        output,
                        Fixtures.application(),
                        "--embedded-redis.config.unixsocket=" + directory.resolve("none/s")))
                .contains("Set embedded-redis.config.unixsocket");
    }

    @Test
    void socketModeThatYamlReadAsANumberIsRefused(CapturedOutput output) {
        assertThat(report(
                        output, Fixtures.application().properties(Map.of("embedded-redis.config.unixsocketperm", 432))))
                .contains("embedded-redis.config.unixsocketperm", "Put it in quotes");
    }

    @ParameterizedTest
    @CsvSource({
        "embedded-redis.port, 70000, Correct or remove embedded-redis.port",
        "embedded-redis.port, many, Failed to bind properties under 'embedded-redis.port'",
        "embedded-redis.enabled, perhaps, Failed to bind properties under 'embedded-redis.enabled'",
        "embedded-redis.maxclients, 0, Correct or remove embedded-redis.maxclients",
        "embedded-redis.hz, -1, Correct or remove embedded-redis.hz",
        "embedded-redis.config.hz, fast, Correct or remove embedded-redis.config.hz",
        "embedded-redis.config.dynamic-hz, perhaps, Correct or remove embedded-redis.config.dynamic-hz"
    })
    void badValueNamesTheProperty(String property, String value, String expected, CapturedOutput output) {
        assertThat(report(output, Fixtures.application(), "--" + property + "=" + value))
                .contains(expected);
    }

    @Test
    void misspeltParameterGetsTheNearestNameAndKeepsItsValueSecret(CapturedOutput output) {
        assertThat(report(output, Fixtures.application(), "--embedded-redis.config.requirpass=s3cret"))
                .contains("embedded-redis.config.requirpass", "requirepass");
        assertThat(output).doesNotContain("s3cret");
    }

    @Test
    void missingFixtureNamesThePropertyAndTheLocation(CapturedOutput output) {
        assertThat(report(output, Fixtures.application(), "--embedded-redis.fixtures=none.redis"))
                .contains("no readable file at classpath:none.redis", "Correct embedded-redis.fixtures");
    }

    @Test
    void badFixtureNamesFileLineAndCause(CapturedOutput output) {
        assertThat(report(output, Fixtures.application(), "--embedded-redis.fixtures=fixtures/bad.redis"))
                .contains("fixtures/bad.redis", "line 2", "unknown command", "Correct the file");
    }

    @Test
    void badValueFromACustomizerPointsAtTheCustomizer(CapturedOutput output) {
        assertThat(report(output, Fixtures.application(BadCustomizer.class)))
                .contains("parameter maxclients", "EmbeddedRedisCustomizer");
    }

    private static String report(CapturedOutput output, SpringApplicationBuilder application, String... arguments) {
        assertThatRuntimeException().isThrownBy(() -> application.run(arguments).close());
        assertThat(output).contains("APPLICATION FAILED TO START");
        return output.getAll().substring(output.getAll().indexOf("APPLICATION FAILED TO START"));
    }

    @Configuration(proxyBeanMethods = false)
    static class BadCustomizer {
        @Bean
        static EmbeddedRedisCustomizer customizer() {
            return builder -> builder.maxclients(-5);
        }
    }
}
