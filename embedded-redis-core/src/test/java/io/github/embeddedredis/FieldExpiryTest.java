package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the ordinary conversations cannot show of hash field expiry. */
class FieldExpiryTest {
    /** Moves without the server being told, so what is due stays until a command or cron finds it. */
    private static final class QuietClock extends Clock {
        private final AtomicLong millis = new AtomicLong(1_800_000_000_000L);

        void advance(Duration duration) {
            millis.addAndGet(duration.toMillis());
        }

        @Override
        public Instant instant() {
            return Instant.ofEpochMilli(millis.get());
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            throw new UnsupportedOperationException();
        }
    }

    private final QuietClock clock = new QuietClock();

    private EmbeddedRedis start() {
        return EmbeddedRedis.builder()
                .clock(clock)
                .config("enable-debug-command", "yes")
                .start();
    }

    static Stream<Conversation> lazyConversations() throws IOException {
        try (InputStream in = FieldExpiryTest.class.getResourceAsStream("/lazy/field-expiry.cases")) {
            return Stream.of(new String(in.readAllBytes(), ISO_8859_1).split("\n== "))
                    .skip(1)
                    .map(text -> text.strip().lines().toList())
                    .map(lines -> new Conversation("lazy", lines.get(0), lines.subList(1, lines.size())));
        }
    }

    @ParameterizedTest
    @MethodSource("lazyConversations")
    void treatsDueFieldsAsRedisDid(Conversation conversation) throws Exception {
        try (EmbeddedRedis redis = start()) {
            conversation.play(new Conversation.Peer() {
                @Override
                public int port() {
                    return redis.port();
                }

                @Override
                public void sleep(Duration duration) {
                    clock.advance(duration);
                }

                @Override
                public void catchUp(long bytesSent, int connections) {
                    Servers.eventually(() -> assertThat(Servers.count(redis, "total_net_input_bytes"))
                            .isEqualTo(bytesSent));
                }
            });
        }
    }

    @Test
    void cronRemovesFieldsThatNobodyTouches() throws IOException {
        try (EmbeddedRedis redis = start();
                Wire wire = new Wire(redis.port())) {
            wire.call("HSET", "h", "a", "1", "b", "2");
            wire.call("HEXPIRE", "h", "1", "FIELDS", "2", "a", "b");
            clock.advance(Duration.ofSeconds(2));
            Servers.eventually(() -> assertThat(wire.call("DBSIZE")).isEqualTo(":0\r\n"));
            assertThat(Servers.count(redis, "expired_subkeys")).isEqualTo(2);
            assertThat(Servers.count(redis, "expired_keys")).isZero();
        }
    }

    @Test
    void aFieldIsGoneWhenTheClockHasMovedByExactlyItsTimeToLive() throws IOException {
        try (EmbeddedRedis redis = Servers.frozen();
                Wire wire = new Wire(redis.port())) {
            wire.call("HSET", "h", "a", "1", "b", "2");
            wire.call("HEXPIRE", "h", "10", "FIELDS", "1", "a");
            redis.clock().advance(Duration.ofMillis(9999));
            assertThat(wire.call("HPTTL", "h", "FIELDS", "1", "a")).isEqualTo("*1\r\n:1\r\n");
            assertThat(wire.call("HTTL", "h", "FIELDS", "1", "a")).isEqualTo("*1\r\n:1\r\n");
            redis.clock().advance(Duration.ofMillis(1));
            assertThat(wire.call("HLEN", "h")).isEqualTo(":1\r\n");
        }
    }

    @Test
    void infoCountsTheHashesWithExpiringFields() throws IOException {
        List<String> endings = List.of(
                "DEL h",
                "SET h v",
                "SET h v KEEPTTL",
                "MOVE h 1",
                "RENAME plain h",
                "COPY plain h REPLACE",
                "HPERSIST h FIELDS 1 a",
                "HSET h a 3",
                "HDEL h a",
                "HEXPIRE h 0 FIELDS 1 a");
        try (EmbeddedRedis redis = Servers.frozen();
                Wire wire = new Wire(redis.port())) {
            for (String ending : endings) {
                wire.call("FLUSHALL");
                wire.call("HSET", "plain", "a", "1");
                wire.call("HSET", "h", "a", "1", "b", "2");
                wire.call("HEXPIRE", "h", "10", "FIELDS", "1", "a");
                wire.call("COPY", "h", "other");
                assertThat(Servers.info(redis, "db0")).endsWith(",subexpiry=2");
                wire.call(ending.split(" "));
                assertThat(Servers.info(redis, "db0")).as(ending).endsWith(",subexpiry=1");
            }
        }
    }
}
