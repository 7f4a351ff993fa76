package io.github.embeddedredis.sample;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.test.web.servlet.assertj.MockMvcTester;
import org.springframework.test.web.servlet.assertj.MvcTestResult;
import org.springframework.web.context.WebApplicationContext;

/** Tests the HTTP API. Its settings equal those of {@link LinksTest}, so the two share a context and a server. */
@SpringBootTest
@EnableEmbeddedRedis(port = 0)
class LinkApiTest {

    @Autowired
    EmbeddedRedis redis;

    MockMvcTester mvc;

    @BeforeEach
    void startEmpty(@Autowired WebApplicationContext context) {
        redis.reset();
        mvc = MockMvcTester.from(context);
    }

    @Test
    void linkRedirectsAndCountsUntilItExpires() {
        redis.clock().freeze();
        String code = create("{\"url\": \"https://example.com/a?b=c\", \"ttlSeconds\": 60}");

        assertThat(get("/" + code)).hasStatus(HttpStatus.FOUND).hasRedirectedUrl("https://example.com/a?b=c");

        redis.clock().advance(Duration.ofSeconds(45));
        assertThat(get("/links/" + code)).bodyJson().isLenientlyEqualTo("{\"hits\": 1, \"ttlSeconds\": 15}");

        redis.clock().advance(Duration.ofSeconds(16));
        assertThat(get("/" + code)).hasStatus(HttpStatus.NOT_FOUND);
        assertThat(get("/links/" + code)).hasStatus(HttpStatus.NOT_FOUND);
    }

    @Test
    void rankingListsTheVisitedLinks() {
        get("/" + create("{\"url\": \"https://example.com\"}"));

        assertThat(get("/ranking")).bodyJson().isLenientlyEqualTo("[{\"url\": \"https://example.com\", \"hits\": 1}]");
        assertThat(get("/ranking?limit=0"))
                .hasStatus(HttpStatus.BAD_REQUEST)
                .bodyText()
                .contains("limit must be");
    }

    @Test
    void linkLastsAnHourByDefault() {
        assertThat(post("{\"url\": \"http://example.com\"}")).bodyJson().isLenientlyEqualTo("{\"ttlSeconds\": 3600}");
    }

    @Test
    void locationHeaderIsAscii() {
        String code = create("{\"url\": \"https://example.com/\\u010d\\u010a\"}");

        assertThat(get("/" + code)).hasRedirectedUrl("https://example.com/%C4%8D%C4%8A");
    }

    @Test
    void unknownLinkIsNotFound() {
        assertThat(get("/unknown1")).hasStatus(HttpStatus.NOT_FOUND).bodyText().contains("No such link");
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                                                    | url is required
            {"url": "javascript:alert(1)"}                        | url must start with http
            {"url": "//example.com"}                              | url must start with http
            {"url": "https:///path"}                              | url must start with http
            {"url": "https://example.com/\\r\\nSet-Cookie:a=b"}   | url is malformed
            {"url": "https://example.com/\\ud800"}                | url is not valid Unicode
            {"url": "https://example.com", "ttlSeconds": 0}       | ttlSeconds must be between
            {"url": "https://example.com", "ttlSeconds": 31536001} | ttlSeconds must be between
            {"url": "https://example.com", "ttlSeconds": 1.5}     | Failed to read request
            not json                                              | Failed to read request
            """)
    void badRequestIsRefusedWithItsReason(String body, String reason) {
        assertThat(post(body)).hasStatus(HttpStatus.BAD_REQUEST).bodyText().contains(reason);
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void overlongUrlIsRefused() {
        assertThat(post("{\"url\": \"https://example.com/" + "a".repeat(2048) + "\"}"))
                .hasStatus(HttpStatus.BAD_REQUEST);
    }

    @Test
    void healthShowsTheEmbeddedServer() {
        create("{\"url\": \"https://example.com\"}");

        // The link, and the rate limiter's list for this client.
        assertThat(get("/actuator/health")).hasStatusOk().bodyJson().isLenientlyEqualTo("""
                {"components": {"embeddedRedis": {"status": "UP", "details": {"keys": 2}}, "redis": {"status": "UP"}}}
                """);
    }

    private String create(String body) {
        MvcTestResult created = post(body);
        assertThat(created).hasStatus(HttpStatus.CREATED);
        return JsonPath.read(
                new String(created.getResponse().getContentAsByteArray(), StandardCharsets.UTF_8), "$.code");
    }

    private MvcTestResult post(String body) {
        return mvc.post()
                .uri("/links")
                .contentType(MediaType.APPLICATION_JSON)
                .content(body)
                .exchange();
    }

    private MvcTestResult get(String path) {
        return mvc.get().uri(path).exchange();
    }
}
