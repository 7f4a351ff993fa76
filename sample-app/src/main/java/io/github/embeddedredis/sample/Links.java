package io.github.embeddedredis.sample;

import java.net.URI;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.springframework.data.redis.core.HashOperations;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.stereotype.Repository;

/** The links. Each is one hash, {@code link:<code>}, so that its target and its hit count expire together. */
@Repository
class Links {

    private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyz0123456789";
    private static final int CODE_LENGTH = 8;
    private static final String URL = "url";
    private static final String HITS = "hits";

    private final SecureRandom random = new SecureRandom();
    private final StringRedisTemplate redis;
    private final HashOperations<String, String, String> hashes;
    private final Ranking ranking;

    Links(StringRedisTemplate redis) {
        this.redis = redis;
        this.hashes = redis.opsForHash();
        this.ranking = new Ranking(redis);
    }

    Link create(URI target, Duration ttl) {
        String code = newCode();
        while (!hashes.putIfAbsent(key(code), URL, target.toString())) {
            code = newCode();
        }
        redis.expire(key(code), ttl);
        return new Link(code, target.toString(), 0, ttl.toSeconds());
    }

    /** Counts a hit and returns the target, unless the link is unknown or has expired. */
    Optional<URI> follow(String code) {
        String key = key(code);
        String url = hashes.get(key, URL);
        if (url == null) {
            return Optional.empty();
        }
        long hits = hashes.increment(key, HITS, 1);
        long remainingMillis = redis.getExpire(key, TimeUnit.MILLISECONDS);
        // If the link expired just now, HINCRBY has made a new hash that would never expire.
        if (!hashes.hasKey(key, URL)) {
            redis.delete(key);
            return Optional.empty();
        }
        ranking.record(code, hits, Duration.ofMillis(Math.max(1, remainingMillis)));
        return Optional.of(URI.create(url));
    }

    /** Returns the links with the most hits, and drops the expired ones that it meets from the ranking. */
    List<Link> mostVisited(int limit) {
        List<Link> top = new ArrayList<>();
        for (String code : ranking.codes()) {
            if (top.size() == limit) {
                break;
            }
            find(code).ifPresentOrElse(top::add, () -> ranking.remove(code));
        }
        return top;
    }

    Optional<Link> find(String code) {
        Map<String, String> fields = hashes.entries(key(code));
        String url = fields.get(URL);
        long ttlSeconds = redis.getExpire(key(code));
        if (url == null || ttlSeconds < 0) {
            return Optional.empty();
        }
        return Optional.of(new Link(code, url, Long.parseLong(fields.getOrDefault(HITS, "0")), ttlSeconds));
    }

    private String newCode() {
        return random.ints(CODE_LENGTH, 0, ALPHABET.length())
                .mapToObj(i -> ALPHABET.substring(i, i + 1))
                .collect(Collectors.joining());
    }

    private static String key(String code) {
        return "link:" + code;
    }
}
