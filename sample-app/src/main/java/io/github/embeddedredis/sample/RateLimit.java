package io.github.embeddedredis.sample;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.convert.DurationUnit;

/** One client address may create {@code limit} links within any {@code window}. */
@ConfigurationProperties("links.rate")
record RateLimit(
        int limit, @DurationUnit(ChronoUnit.SECONDS) Duration window) {

    private static final Duration MAX_WINDOW = Duration.ofDays(365);

    RateLimit {
        if (limit < 1) {
            throw new IllegalArgumentException("links.rate.limit must be at least 1");
        }
        if (window == null || window.compareTo(Duration.ofMillis(1)) < 0 || window.compareTo(MAX_WINDOW) > 0) {
            throw new IllegalArgumentException(
                    "links.rate.window must be between 1ms and " + MAX_WINDOW.toDays() + "d");
        }
    }
}
