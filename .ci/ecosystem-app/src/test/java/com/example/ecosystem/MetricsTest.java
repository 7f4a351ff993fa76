package com.example.ecosystem;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.actuate.endpoint.InvocationContext;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.invoke.convert.ConversionServiceParameterValueMapper;
import org.springframework.boot.actuate.endpoint.web.EndpointMediaTypes;
import org.springframework.boot.actuate.endpoint.web.WebOperation;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpointDiscoverer;
import org.springframework.context.ApplicationContext;
import org.springframework.test.context.TestPropertySource;

@Tag("once")
@TestPropertySource(
        properties = {"management.endpoints.web.exposure.include=embeddedredis", "embedded-redis.password=s3cret"})
class MetricsTest extends LibraryTest {

    @Test
    void metersAndEndpointFollowTheServer(@Autowired MeterRegistry meters, @Autowired ApplicationContext context) {
        double commands =
                meters.get("embedded.redis.commands").functionCounter().count();
        template.opsForValue().set("private-key", "private-value");
        template.opsForValue().set("brief", "x", Duration.ofMinutes(1));
        redis.clock().advance(Duration.ofMinutes(2));

        assertThat(meters.get("embedded.redis.commands").functionCounter().count())
                .isGreaterThanOrEqualTo(commands + 2);
        assertThat(meters.get("embedded.redis.keys").gauge().value()).isOne();
        assertThat(meters.get("embedded.redis.keys.expired").functionCounter().count())
                .isOne();
        assertThat(meters.get("embedded.redis.clients").gauge().value()).isPositive();
        assertThat(meters.get("embedded.redis.loop.cycles").functionTimer().totalTime(SECONDS))
                .isPositive();

        Map<?, ?> figures = readEndpoint(context);
        assertThat(figures.get("keys")).isEqualTo(1L);
        assertThat(figures.get("expiredKeys")).isEqualTo(1L);
        assertThat(figures.toString()).doesNotContain("private", "s3cret");
    }

    /** Through Actuator's own discovery, as a request would go. */
    private static Map<?, ?> readEndpoint(ApplicationContext context) {
        var discoverer = new WebEndpointDiscoverer(
                context,
                new ConversionServiceParameterValueMapper(),
                EndpointMediaTypes.DEFAULT,
                null,
                null,
                List.of(),
                List.of(),
                List.of());
        List<WebOperation> operations = discoverer.getEndpoints().stream()
                .filter(endpoint -> endpoint.getRootPath().equals("embeddedredis"))
                .flatMap(endpoint -> endpoint.getOperations().stream())
                .toList();
        assertThat(operations).extracting(WebOperation::getType).containsExactly(OperationType.READ);
        return (Map<?, ?>) operations.get(0).invoke(new InvocationContext(SecurityContext.NONE, Map.of()));
    }
}
