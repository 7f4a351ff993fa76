package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.AdditionalAnswers.delegatesTo;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;

import com.jayway.jsonpath.JsonPath;
import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Fault;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

class MonitoringTest {

    /** The server's bean counts the calls that it gets. */
    private static final ApplicationContextRunner WATCHED =
            RUNNER.withInitializer(context -> context.getBeanFactory().addBeanPostProcessor(new BeanPostProcessor() {
                @Override
                public Object postProcessAfterInitialization(Object bean, String name) {
                    return bean instanceof EmbeddedRedis ? mock(EmbeddedRedis.class, delegatesTo(bean)) : bean;
                }
            }));

    private final MockClock clock = new MockClock();
    private final MeterRegistry registry = new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock);

    @Test
    void oneQuestionToTheLoopServesAScrape() {
        WATCHED.run(context -> {
            EmbeddedRedis redis = bind(context);
            redis.call("SET", "stays", "v");
            redis.call("SET", "a", "v", "EX", 100);
            redis.call("SET", "b", "v", "EX", 100);
            redis.clock().advance(Duration.ofHours(1));

            Map<String, Double> scrape = scrape();

            verify(redis, times(1)).status(any());
            assertThat(scrape)
                    .hasSize(8)
                    .containsEntry("clients VALUE", 0.0)
                    .containsEntry("keys VALUE", 1.0)
                    .containsEntry("commands COUNT", 3.0)
                    .containsEntry("keys.expired COUNT", 2.0)
                    .containsEntry("keys.evicted COUNT", 0.0);
            assertThat(scrape.get("memory.used VALUE")).isPositive();
            assertThat(scrape.get("loop.cycles COUNT")).isPositive();
            assertThat(scrape.get("loop.cycles TOTAL_TIME")).isPositive();

            Fixtures.assertTemplateReachesServer(context);
            assertThat(scrape()).containsEntry("clients VALUE", 1.0).containsEntry("keys VALUE", 2.0);
            verify(redis, times(2)).status(any());
        });
    }

    @Test
    void anOldAnswerIsNotUsed() {
        RUNNER.run(context -> {
            EmbeddedRedis redis = bind(context);
            registry.get("embedded.redis.clients").gauge().value();
            redis.call("SET", "k", "v");
            clock.addSeconds(1);
            assertThat(registry.get("embedded.redis.keys").gauge().value()).isOne();
        });
    }

    @Test
    void aStuckLoopIsWaitedForOnce() {
        WATCHED.run(context -> {
            EmbeddedRedis redis = bind(context);
            try (Fault hang = redis.faults().hang()) {
                assertThat(scrape().get("keys VALUE")).isNaN();
                scrape();
                verify(redis, times(1)).status(any());
            }
            clock.addSeconds(1);
            assertThat(scrape()).containsEntry("keys VALUE", 0.0);
        });
    }

    @Test
    void countersSurviveAStopAndGaugesHaveNoValueMeanwhile() {
        RUNNER.run(context -> {
            EmbeddedRedis redis = bind(context);
            redis.call("SET", "a", "v");
            redis.call("SET", "b", "v");
            scrape();

            redis.stop();
            assertThat(scrape()).containsEntry("commands COUNT", 2.0).containsEntry("keys VALUE", Double.NaN);

            redis.restart();
            redis.call("SET", "c", "v");
            assertThat(scrape()).containsEntry("commands COUNT", 3.0).containsEntry("keys VALUE", 3.0);
        });
    }

    @Test
    void theEndpointExistsOnlyWhenItIsExposed() {
        RUNNER.run(context ->
                assertThat(context.getBeanNamesForAnnotation(Endpoint.class)).isEmpty());
    }

    @Test
    void actuatorServesFiguresAndNeitherDataNorSecrets() throws Exception {
        try (ConfigurableApplicationContext context = Fixtures.application()
                .web(WebApplicationType.SERVLET)
                .run(
                        "--server.address=127.0.0.1",
                        "--server.port=0",
                        "--management.endpoints.web.exposure.include=embeddedredis,metrics",
                        "--embedded-redis.password=s3cret")) {
            EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
            redis.call("SET", "private-key", "private-value");

            String body = send(context, "GET", "embeddedredis").body();
            assertThat(body).doesNotContain("s3cret", "private");
            assertThat(JsonPath.<Map<String, Object>>read(body, "$"))
                    .containsOnlyKeys(
                            "status",
                            "address",
                            "clients",
                            "maxclients",
                            "hz",
                            "keys",
                            "uptime",
                            "usedMemory",
                            "commands",
                            "expiredKeys",
                            "evictedKeys",
                            "loopCycles",
                            "loopDuration")
                    .containsEntry("status", "UP")
                    .containsEntry("keys", 1)
                    .containsEntry("commands", 1);
            assertThat(send(context, "GET", "metrics/embedded.redis.keys").body())
                    .contains("\"value\":1.0");
            assertThat(send(context, "POST", "embeddedredis").statusCode()).isEqualTo(405);
            assertThat(send(context, "DELETE", "embeddedredis").statusCode()).isEqualTo(405);

            redis.stop();
            HttpResponse<String> stopped = send(context, "GET", "embeddedredis");
            assertThat(stopped.statusCode()).isEqualTo(200);
            assertThat(stopped.body()).contains("DOWN", "The server is stopped");
        }
    }

    private EmbeddedRedis bind(ApplicationContext context) {
        context.getBean(MeterBinder.class).bindTo(registry);
        return context.getBean(EmbeddedRedis.class);
    }

    private Map<String, Double> scrape() {
        Map<String, Double> values = new TreeMap<>();
        registry.forEachMeter(meter -> meter.measure()
                .forEach(measurement -> values.put(
                        meter.getId().getName().replace("embedded.redis.", "") + " "
                                + measurement.getStatistic().name(),
                        measurement.getValue())));
        return values;
    }

    private static HttpResponse<String> send(ApplicationContext context, String method, String path) throws Exception {
        URI uri = URI.create(
                "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + "/actuator/" + path);
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(uri)
                                .method(method, HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }
}
