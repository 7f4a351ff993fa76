package io.github.embeddedredis.sample;

import jakarta.servlet.http.HttpServletRequest;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Create a link, follow it, and see how often it and the others were followed. */
@RestController
class LinkController {

    private static final int MAX_RANKED = 100;

    private final Links links;
    private final RateLimiter limiter;

    LinkController(Links links, RateLimiter limiter) {
        this.links = links;
        this.limiter = limiter;
    }

    @PostMapping("/links")
    ResponseEntity<Link> create(@RequestBody NewLink request, HttpServletRequest http) {
        URI target = request.target();
        Duration ttl = request.ttl();
        Duration wait = limiter.tryAcquire(http.getRemoteAddr());
        if (!wait.isZero()) {
            throw tooManyRequests(wait);
        }
        Link link = links.create(target, ttl);
        return ResponseEntity.created(URI.create("/links/" + link.code())).body(link);
    }

    @GetMapping("/links/{code}")
    Link show(@PathVariable String code) {
        return links.find(code).orElseThrow(LinkController::notFound);
    }

    @GetMapping("/ranking")
    List<Link> ranking(@RequestParam(defaultValue = "10") int limit) {
        if (limit < 1 || limit > MAX_RANKED) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "limit must be between 1 and " + MAX_RANKED);
        }
        return links.mostVisited(limit);
    }

    // Not a permanent redirect: a browser would remember it past the expiry, and its hits would go uncounted.
    @GetMapping("/{code}")
    ResponseEntity<Void> follow(@PathVariable String code) {
        URI target = links.follow(code).orElseThrow(LinkController::notFound);
        return ResponseEntity.status(HttpStatus.FOUND).location(target).build();
    }

    private static ErrorResponseException tooManyRequests(Duration wait) {
        // Rounded up, so that a client that waits this long is admitted.
        long seconds = wait.plusMillis(999).toSeconds();
        ErrorResponseException refusal = new ErrorResponseException(HttpStatus.TOO_MANY_REQUESTS);
        refusal.setDetail("Too many new links from this address. Try again in " + seconds + " s");
        refusal.getHeaders().set(HttpHeaders.RETRY_AFTER, Long.toString(seconds));
        return refusal;
    }

    private static ResponseStatusException notFound() {
        return new ResponseStatusException(HttpStatus.NOT_FOUND, "No such link, or it has expired");
    }
}
