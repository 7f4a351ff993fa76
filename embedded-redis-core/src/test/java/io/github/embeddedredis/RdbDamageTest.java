package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.internal.rdb.Crc64;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RdbDamageTest extends RdbFiles {
    /** The order of keys and the times decide which part of a file a seeded change hits. */
    @Override
    EmbeddedRedis.Builder builder() {
        return super.builder().randomSeed(1).clock(Clock.fixed(Instant.ofEpochSecond(1_800_000_000), ZoneOffset.UTC));
    }

    /** Returns a file of version 12 without a checksum. */
    private static byte[] file(String hexRecords) {
        return HexFormat.of().parseHex("524544495330303132" + hexRecords.replace(" ", "") + "ff" + "00".repeat(8));
    }

    @Test
    void everyTruncationIsReportedAtItsOffset() throws IOException {
        EveryEncoding.fill(source);
        byte[] whole = saved();
        for (int length = 0; length < whole.length; length++) {
            InputStream cut = new ByteArrayInputStream(whole, 0, length);
            assertThatThrownBy(() -> read(cut, key -> {}))
                    .isInstanceOf(RdbError.class)
                    .extracting("reason", "offset")
                    .containsExactly("truncated data: the end comes too early", (long) length);
        }
    }

    @Test
    void aChangeOfAnyByteAfterTheHeaderIsRefused() throws IOException {
        EveryEncoding.fill(source);
        byte[] whole = saved();
        Random random = new Random(1);
        for (int at = 9; at < whole.length; at++) {
            byte[] damaged = whole.clone();
            damaged[at] ^= (byte) (1 + random.nextInt(255));
            assertThatThrownBy(() -> read(new ByteArrayInputStream(damaged), key -> {}))
                    .isInstanceOf(RdbError.class);
        }
    }

    @Test
    void withoutAChecksumDamageIsRefusedOrGivesDataThatWork() throws IOException {
        source.call("CONFIG", "SET", "rdbcompression", "no");
        EveryEncoding.fill(source);
        source.call("FUNCTION", "FLUSH");
        byte[] current = saved();
        Arrays.fill(current, current.length - 8, current.length, (byte) 0);
        String ziplist = "13 13000000 0f000000 0300 000161 03f2 02fe80 ff";
        byte[] old = file("0a 0161" + ziplist + "0e 0162 01" + ziplist + "09 0163 08 0101610101782eff"
                + "0c 0164 10 10000000 0d000000 0200 000161 03f2 ff  03 0165 02 0161 03312e35 0162 fe"
                + "00 0166 c3 09 1e 016161 e01100 016161");
        redis.load("old", old);
        // Damage can make a field due, and cron would remove it between two looks at the data.
        redis.call("DEBUG", "SET-ACTIVE-EXPIRE", 0);
        Random random = new Random(2);
        int refused = 0;
        int rounds = Integer.getInteger("rdb.corruptions", 1500);
        for (int round = 0; round < rounds; round++) {
            byte[] damaged = (round % 4 == 0 ? old : current).clone();
            for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
                int at = 9 + random.nextInt(damaged.length - 17);
                damaged[at] = (byte) (random.nextBoolean() ? random.nextInt() : damaged[at] + random.nextInt(5) - 2);
            }
            redis.call("FLUSHALL");
            try {
                redis.load("damaged", damaged);
            } catch (FixtureException expected) {
                assertThat(redis.call("DBSIZE").asLong()).isZero();
                refused++;
                continue;
            }
            useEveryKey();
        }
        assertThat(refused).isBetween(rounds / 4, rounds * 9 / 10);
    }

    /** An error reply throws. */
    private void useEveryKey() {
        String digest = redis.call("DEBUG", "DIGEST").asString();
        redis.call("EVAL", """
                for _, key in ipairs(redis.call('KEYS', '*')) do
                  local deadline = redis.call('PTTL', key)
                  redis.call('RESTORE', key, deadline < 0 and 0 or 1e6, redis.call('DUMP', key), 'REPLACE')
                  if redis.call('TYPE', key).ok == 'stream' then
                    redis.call('XINFO', 'STREAM', key, 'FULL')
                    redis.call('XREVRANGE', key, '+', '-')
                  end
                end""", 0);
        assertThat(redis.call("DEBUG", "DIGEST").asString()).isEqualTo(digest);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            00 0161 80 7f000000                                  | truncated
            00 0161 81 7fffffffffffffff                          | a length of 9223372036854775807
            00 0161 c3 02 807f000000 0061                        | does not expand to its length
            01 0161 807f000000 0161                              | a length of an unknown kind
            08 0161                                              | unknown type 8
            00 0161 0161 00 0161 0162                            | database 0 has a key twice
            fe 10 00 0161 0161                                   | a key of database 16, but 'databases' is 16
            0b 0161 0c 02000000 02000000 0200 0100               | an intset is out of order
            14 0161 0b 0b000000 0200 0101 0101 ff                | a set has a member twice
            10 0161 0f 0f000000 0400 0101 0201 0101 0301 ff      | a hash has a field twice
            10 0161 09 09000000 0100 0101 ff                     | a field without a value
            11 0161 0f 0f000000 0400 0101 0901 0201 0801 ff      | a sorted set is out of order
            11 0161 0f 0f000000 0400 0101 0801 0101 0901 ff      | a sorted set has a member twice
            11 0161 0e 0e000000 0200 0101 836e616e04 ff          | not a number
            18 0161 ffffffffffff0000 01 02 0161 0161             | impossible deadline
            13 0161 00 01 0100 0100 0000 01 00                   | another length than it states
            13 0161 00 00 0100 0000 0000 01 01 0167 0000 00 01 00000000000000010000000000000000 0000000000000000 01 00 | without a consumer
            07 0161 81 45e25238df913000                          | the module 'ReJSON-RM'
            f7 81 45e25238df913003                               | the module 'ReJSON-RM'
            07 0161 81 45e25238df912c04                          | 'ReJSON-RL' in encoding 4
            07 0161 81 45e25238df912c03 05 015b 00               | EOF while parsing a list at line 1 column 1
            07 0161 81 45e25238df912c03 05 0131 05 0131          | more fields than it should
            07 0161 81 45e25238df912c03 02 01                    | a field of the wrong kind
            07 0161 81 45e25238df912c00 0201 00                  | 'ReJSON-RL' in encoding 0
            f5 03 616263                                         | Missing library metadata
            """)
    void aFaultIsNamedAndChangesNothing(String records, String cause) {
        redis.call("SET", "z", "kept");
        assertThatThrownBy(() -> redis.load("bad.rdb", file("00 017a 0161" + records)))
                .isInstanceOf(FixtureException.class)
                .hasMessageMatching("bad\\.rdb, offset \\d+: .*")
                .hasMessageContaining(cause);
        assertThat(redis.call("GET", "z").asString()).isEqualTo("kept");
        assertThat(redis.call("DBSIZE").asLong()).isOne();
    }

    @ParameterizedTest
    @CsvSource({"REDIS0013, RDB version 13 is newer", "VALKEY080, Valkey's RDB version 80 is newer"})
    void aNewerVersionIsRefused(String header, String cause) {
        assertThatThrownBy(() -> redis.load("new.rdb", Slice.of(header).array()))
                .isInstanceOf(FixtureException.class)
                .hasMessageStartingWith("new.rdb, offset 0: " + cause);
    }

    @Test
    void aWrongChecksumKeepsOutKeysAndFunctions() throws IOException {
        EveryEncoding.fill(source);
        byte[] damaged = saved();
        damaged[damaged.length - 1] ^= 1;
        assertThatThrownBy(() -> redis.load("bad.rdb", damaged))
                .hasMessageStartingWith("bad.rdb, offset " + (damaged.length - 8) + ": RDB CRC error, wrong checksum");
        assertThat(redis.call("DBSIZE").asLong()).isZero();
        assertThat(redis.call("FUNCTION", "LIST").asList()).isEmpty();
    }

    @Test
    void aPayloadThatWouldExpandPastTheHeapIsRefused() throws IOException {
        // Eight million small numbers, which compress to almost nothing.
        ByteBuffer listpack = ByteBuffer.allocate(16_000_007).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.fill(listpack.array(), (byte) 1);
        listpack.putInt(listpack.capacity()).putShort((short) -1).put(listpack.capacity() - 1, (byte) -1);
        source.call("SET", "k", listpack.array());
        byte[] payload = source.call("DUMP", "k").asBytes();
        // A string and a packed set differ only in their type.
        payload[0] = 20;
        Crc64 crc = new Crc64();
        crc.update(payload, 0, payload.length - 8);
        ByteBuffer.wrap(payload).order(ByteOrder.LITTLE_ENDIAN).putLong(payload.length - 8, crc.value());
        int port = Servers.freePort();
        try (JavaProcess small = new JavaProcess(
                directory, "-Xmx64m", "-XX:+ExitOnOutOfMemoryError", Main.class.getName(), "--port", "" + port)) {
            small.awaitOutput("Ready to accept");
            try (Wire wire = new Wire(port)) {
                assertThat(wire.call("RESTORE", "k", "0", Slice.of(payload).toString()))
                        .startsWith("-OOM");
                assertThat(wire.call("PING")).isEqualTo("+PONG\r\n");
            }
        }
    }

    @Test
    void aFalseCountOfKeysReservesNoMoreThanTheFileBearsOut() throws IOException {
        Files.write(directory.resolve("dump.rdb"), file("fb 807fffffff 00 00 0161 0162"));
        long before = Servers.count(source, "used_memory");
        source.call("DEBUG", "RELOAD", "NOSAVE");
        assertThat(source.call("GET", "a").asString()).isEqualTo("b");
        assertThat(Servers.count(source, "used_memory") - before).isLessThan(10_000);
    }
}
