package io.github.embeddedredis.sample;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/** The request to create a link. Its methods check what the client sent, and answer 400 if it will not do. */
record NewLink(@Nullable String url, @Nullable Long ttlSeconds) {

    private static final int MAX_URL_LENGTH = 2048;
    private static final Duration DEFAULT_TTL = Duration.ofHours(1);
    private static final Duration MAX_TTL = Duration.ofDays(365);

    /** The target in ASCII. {@link URI} refuses spaces and control characters, so it is safe in a header. */
    URI target() {
        if (url == null || url.isBlank()) {
            throw badRequest("url is required");
        }
        if (!StandardCharsets.UTF_8.newEncoder().canEncode(url)) {
            throw badRequest("url is not valid Unicode");
        }
        URI target;
        try {
            target = new URI(new URI(url).toASCIIString());
        } catch (URISyntaxException e) {
            throw badRequest("url is malformed: " + e.getReason());
        }
        boolean web = "http".equalsIgnoreCase(target.getScheme()) || "https".equalsIgnoreCase(target.getScheme());
        if (!web || target.getHost() == null) {
            throw badRequest("url must start with http:// or https:// and a host name in ASCII");
        }
        if (target.toString().length() > MAX_URL_LENGTH) {
            throw badRequest("url must be at most " + MAX_URL_LENGTH + " characters");
        }
        return target;
    }

    Duration ttl() {
        if (ttlSeconds == null) {
            return DEFAULT_TTL;
        }
        if (ttlSeconds < 1 || ttlSeconds > MAX_TTL.toSeconds()) {
            throw badRequest("ttlSeconds must be between 1 and " + MAX_TTL.toSeconds());
        }
        return Duration.ofSeconds(ttlSeconds);
    }

    private static ResponseStatusException badRequest(String detail) {
        return new ResponseStatusException(HttpStatus.BAD_REQUEST, detail);
    }
}
