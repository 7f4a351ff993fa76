package com.example.ecosystem.boot4;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.data.redis.connection.RedisStreamCommands.StreamEntryDeletionResult.DELETED;
import static org.springframework.data.redis.connection.RedisStreamCommands.StreamEntryDeletionResult.NOT_DELETED_UNACKNOWLEDGED_OR_STILL_REFERENCED;
import static org.springframework.data.redis.connection.RedisStreamCommands.StreamEntryDeletionResult.NOT_FOUND;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.connection.CompareCondition;
import org.springframework.data.redis.connection.ReactiveRedisConnection;
import org.springframework.data.redis.connection.ReactiveRedisConnectionFactory;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisHashCommands;
import org.springframework.data.redis.connection.RedisHashCommands.HashFieldSetOption;
import org.springframework.data.redis.connection.RedisStreamCommands;
import org.springframework.data.redis.connection.RedisStreamCommands.StreamDeletionPolicy;
import org.springframework.data.redis.connection.RedisStreamCommands.TrimOptions;
import org.springframework.data.redis.connection.RedisStreamCommands.XAddOptions;
import org.springframework.data.redis.connection.RedisStreamCommands.XDelOptions;
import org.springframework.data.redis.connection.RedisStreamCommands.XTrimOptions;
import org.springframework.data.redis.connection.RedisStringCommands;
import org.springframework.data.redis.connection.RedisStringCommands.BitOperation;
import org.springframework.data.redis.connection.SetCondition;
import org.springframework.data.redis.connection.stream.MapRecord;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.data.redis.core.types.Expiration;

/** The commands and options of Redis 8 that Spring Data Redis can send. Redisson's connection lacks them. */
@SpringBootTest
@EnableEmbeddedRedis
@Tag("not-redisson")
class Redis8CommandsTest {
    private static final byte[] KEY = bytes("key");
    private static final String DIGEST = "b6acb9d84a38ff74";
    private static final Expiration MINUTE = Expiration.seconds(60);
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    @Autowired
    EmbeddedRedis redis;

    @Autowired
    StringRedisTemplate template;

    private RedisConnection connection;

    @BeforeEach
    void connect() {
        redis.call("DEL", "key", "other", "result");
        connection = template.getRequiredConnectionFactory().getConnection();
    }

    @AfterEach
    void disconnect() {
        connection.close();
    }

    @Test
    void stringsAreSetAndDeletedOnAComparison() {
        RedisStringCommands strings = connection.stringCommands();
        assertThat(strings.set(KEY, bytes("a"), SetCondition.ifEquals(bytes("a")), MINUTE))
                .isFalse();
        assertThat(strings.set(KEY, bytes("a"), SetCondition.ifNotEquals(bytes("a")), MINUTE))
                .isTrue();
        assertThat(strings.setGet(KEY, bytes("Hello world"), SetCondition.ifEquals(bytes("a")), MINUTE))
                .asString(UTF_8)
                .isEqualTo("a");
        assertThat(template.getDigest("key")).isEqualTo(DIGEST);
        assertThat(strings.set(KEY, bytes("b"), SetCondition.ifDigestNotEquals(DIGEST), MINUTE))
                .isFalse();
        assertThat(strings.set(KEY, bytes("b"), SetCondition.ifDigestEquals(DIGEST), Expiration.keepTtl()))
                .isTrue();
        assertThat(template.getExpire("key")).isPositive();

        assertThat(connection.keyCommands().delex(KEY, CompareCondition.ifDigestEquals(DIGEST)))
                .isFalse();
        assertThat(connection.keyCommands().delex(KEY, CompareCondition.ifNotEquals(bytes("b"))))
                .isFalse();
        assertThat(connection.keyCommands().delex(KEY, CompareCondition.ifEquals(bytes("b"))))
                .isTrue();
    }

    @Test
    void fieldsAreSetReadAndTakenWithTheirLives() {
        RedisHashCommands hashes = connection.hashCommands();
        Map<byte[], byte[]> fields = Map.of(bytes("a"), bytes("1"), bytes("b"), bytes("2"));
        assertThat(hashes.hSetEx(KEY, fields, HashFieldSetOption.ifAllExist(), MINUTE))
                .isFalse();
        assertThat(hashes.hSetEx(KEY, fields, HashFieldSetOption.ifNoneExist(), MINUTE))
                .isTrue();
        assertThat(hashes.hGetEx(KEY, Expiration.persistent(), bytes("a"), bytes("c")))
                .containsExactly(bytes("1"), null);

        redis.clock().advance(Duration.ofSeconds(61));
        assertThat(hashes.hGetDel(KEY, bytes("a"), bytes("b"))).containsExactly(bytes("1"), null);
        assertThat(template.hasKey("key")).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"DIFF, 8", "DIFF1, 2", "ANDOR, 4", "ONE, 10"})
    void bitsAreCombined(BitOperation operation, byte expected) {
        redis.call("MSET", "key", new byte[] {0b1100}, "other", new byte[] {0b0110});
        assertThat(connection.stringCommands().bitOp(operation, bytes("result"), KEY, bytes("other")))
                .isOne();
        assertThat(redis.call("GET", "result").asBytes()).containsExactly(expected);
    }

    @Test
    void entriesAreRemovedUnderAPolicy() {
        fourPendingEntries();
        RedisStreamCommands streams = connection.streamCommands();
        XDelOptions acked = XDelOptions.deletionPolicy(StreamDeletionPolicy.ACKNOWLEDGED);
        assertThat(streams.xDelEx(KEY, acked, "1-0")).containsExactly(NOT_DELETED_UNACKNOWLEDGED_OR_STILL_REFERENCED);
        assertThat(streams.xAckDel(KEY, "group", acked, "1-0", "9-0")).containsExactly(DELETED, NOT_FOUND);
        assertThat(streams.xDelEx(KEY, XDelOptions.defaults(), "2-0")).containsExactly(DELETED);

        assertThat(streams.xTrim(
                        KEY,
                        XTrimOptions.trim(TrimOptions.maxLen(0).deletionPolicy(StreamDeletionPolicy.ACKNOWLEDGED))))
                .isZero();
        streams.xAdd(
                MapRecord.create(KEY, Map.of(bytes("f"), bytes("v"))),
                XAddOptions.trim(TrimOptions.maxLen(1).deletionPolicy(StreamDeletionPolicy.DELETE_REFERENCES)));
        assertThat(streams.xLen(KEY)).isOne();
        assertThat(streams.xPending(KEY, "group").getTotalPendingMessages()).isOne();
    }

    /** The connection has no method for these two. */
    @Test
    void aScriptSetsManyKeysAndClaimsIdleEntries() {
        fourPendingEntries();
        redis.clock().advance(Duration.ofMinutes(1));
        RedisScript<Long> script = RedisScript.of("""
            local claimed = redis.call('XREADGROUP', 'GROUP', 'group', 'heir', 'CLAIM', 60000, 'STREAMS', KEYS[1], '>')
            return redis.call('MSETEX', 2, KEYS[2], #claimed[1][2], KEYS[3], 'v', 'NX', 'EX', 60)""", Long.class);

        assertThat(template.execute(script, List.of("key", "result", "other"))).isOne();
        assertThat(template.opsForValue().get("result")).isEqualTo("4");
        assertThat(template.getExpire("other")).isPositive();
    }

    @Test
    @Tag("reactive")
    void theReactiveConnectionSendsThemToo(@Autowired ReactiveRedisConnectionFactory factory) {
        fourPendingEntries();
        try (ReactiveRedisConnection reactive = factory.getReactiveConnection()) {
            assertThat(reactive.streamCommands()
                            .xAckDel(buffer("key"), "group", XDelOptions.defaults(), "1-0")
                            .collectList()
                            .block(PATIENCE))
                    .containsExactly(DELETED);
            assertThat(reactive.streamCommands()
                            .xDelEx(buffer("key"), XDelOptions.defaults(), "1-0", "2-0")
                            .collectList()
                            .block(PATIENCE))
                    .containsExactly(NOT_FOUND, DELETED);

            assertThat(reactive.stringCommands()
                            .set(buffer("other"), buffer("Hello world"), SetCondition.ifDigestNotEquals(DIGEST), MINUTE)
                            .block(PATIENCE))
                    .isTrue();
            assertThat(reactive.keyCommands().digest(buffer("other")).block(PATIENCE))
                    .isEqualTo(DIGEST);
            assertThat(reactive.stringCommands()
                            .bitOp(List.of(buffer("other")), BitOperation.ONE, buffer("result"))
                            .block(PATIENCE))
                    .isEqualTo(11);
            assertThat(reactive.keyCommands()
                            .delex(buffer("other"), CompareCondition.ifDigestEquals(DIGEST))
                            .block(PATIENCE))
                    .isTrue();

            assertThat(reactive.hashCommands()
                            .hSetEx(
                                    buffer("other"),
                                    Map.of(buffer("f"), buffer("v")),
                                    HashFieldSetOption.upsert(),
                                    MINUTE)
                            .block(PATIENCE))
                    .isTrue();
            assertThat(reactive.hashCommands()
                            .hGetEx(buffer("other"), MINUTE, List.of(buffer("f")))
                            .block(PATIENCE))
                    .containsExactly(buffer("v"));
            assertThat(reactive.hashCommands()
                            .hGetDel(buffer("other"), List.of(buffer("f")))
                            .block(PATIENCE))
                    .containsExactly(buffer("v"));
        }
    }

    private void fourPendingEntries() {
        for (int id = 1; id <= 4; id++) {
            redis.call("XADD", "key", id, "f", "v");
        }
        redis.call("XGROUP", "CREATE", "key", "group", 0);
        redis.call("XREADGROUP", "GROUP", "group", "reader", "STREAMS", "key", ">");
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static ByteBuffer buffer(String text) {
        return ByteBuffer.wrap(bytes(text));
    }
}
