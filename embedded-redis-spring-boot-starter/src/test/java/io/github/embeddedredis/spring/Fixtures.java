package io.github.embeddedredis.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import org.redisson.spring.starter.RedissonAutoConfigurationV2;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.data.redis.core.StringRedisTemplate;

/** Applications and assertions that several tests share. */
final class Fixtures {

    static final ApplicationContextRunner RUNNER = new ApplicationContextRunner()
            .withConfiguration(
                    AutoConfigurations.of(EmbeddedRedisAutoConfiguration.class, RedisAutoConfiguration.class))
            .withPropertyValues("spring.data.redis.timeout=10s");

    private Fixtures() {}

    @SpringBootConfiguration(proxyBeanMethods = false)
    @EnableAutoConfiguration(exclude = RedissonAutoConfigurationV2.class)
    static class Application {}

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis
    static class Annotated {}

    static SpringApplicationBuilder application(Class<?>... more) {
        return new SpringApplicationBuilder(Application.class).sources(more).web(WebApplicationType.NONE);
    }

    static void assertTemplateReachesServer(ApplicationContext context) {
        String value = UUID.randomUUID().toString();
        context.getBean(StringRedisTemplate.class).opsForValue().set("probe", value);
        assertThat(context.getBean(EmbeddedRedis.class).call("GET", "probe").asString())
                .isEqualTo(value);
    }

    static String config(ApplicationContext context, String parameter) {
        return context.getBean(EmbeddedRedis.class)
                .call("CONFIG", "GET", parameter)
                .asMap()
                .get(parameter)
                .asString();
    }

    static RedisConnectionDetails detailsOf(int port) {
        return new RedisConnectionDetails() {
            @Override
            public Standalone getStandalone() {
                return Standalone.of("127.0.0.1", port);
            }
        };
    }

    /** Picks from below the ports that the system hands out, since a node that starts earlier could get one of those. */
    static int freePort() {
        for (int tries = 1; ; tries++) {
            int port = new Random().nextInt(22_000, 32_000);
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getByName("127.0.0.1"))) {
                return socket.getLocalPort();
            } catch (IOException e) {
                if (!(e instanceof BindException) || tries == 100) {
                    throw new UncheckedIOException(e);
                }
            }
        }
    }

    static boolean answersPing(int port) {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(10_000);
            socket.getOutputStream().write("PING\r\n".getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readNBytes(7), StandardCharsets.US_ASCII).equals("+PONG\r\n");
        } catch (ConnectException e) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static ApplicationContextRunner withVariables(ApplicationContextRunner runner, Map<String, Object> variables) {
        return runner.withInitializer(context -> context.getEnvironment()
                .getPropertySources()
                .addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)));
    }
}
