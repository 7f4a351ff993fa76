package io.github.embeddedredis.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ErrorReplyException;
import io.github.embeddedredis.FixtureException;
import io.github.embeddedredis.internal.rdb.Crc64;
import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.Servers;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** What a server takes in the RDB format must survive being dumped and restored, and commands must work on it. */
abstract class RdbTarget implements Target {
    private static final int TRAILER = Short.BYTES + Long.BYTES;
    private static final String ZIPLIST = "13 13000000 0f000000 0300 000161 03f2 02fe80 ff";
    // A ziplist, a quicklist of them, a zipmap, and two old sorted sets. No server writes these any more.
    private static final List<String> OLD_VALUES = List.of(
            "0a" + ZIPLIST,
            "0e 01" + ZIPLIST,
            "09 08 0101610101782eff",
            "0c 10 10000000 0d000000 0200 000161 03f2 ff",
            "03 02 0161 03312e35 0162 fe");
    // An error in a command ends the script, and the call throws.
    private static final String USE = """
            local uses = {
              string = {{'APPEND', 'x'}},
              list = {{'LRANGE', 0, -1}, {'LINSERT', 'BEFORE', 'a', 'b'}, {'RPOP', 3}},
              set = {{'SMEMBERS'}, {'SADD', 7}, {'SPOP', 2}},
              zset = {{'ZRANGE', 0, -1}, {'ZADD', 1, 'z'}, {'ZPOPMIN', 2}},
              hash = {{'HGETALL'}, {'HSET', 'a', 1}, {'HPERSIST', 'FIELDS', 1, 'b'}},
              stream = {{'XREVRANGE', '+', '-'}, {'XTRIM', 'MAXLEN', 1}, {'XRANGE', '-', '+'}},
              ['ReJSON-RL'] = {{'JSON.GET'}}}
            for _, key in ipairs(redis.call('KEYS', '*')) do
              local kind = redis.call('TYPE', key).ok
              if kind ~= 'none' then
                redis.call('RESTORE', key, 0, redis.call('DUMP', key), 'REPLACE')
                if kind == 'stream' then redis.call('XINFO', 'STREAM', key, 'FULL') end
                for _, use in ipairs(uses[kind]) do redis.call(use[1], key, unpack(use, 2)) end
              end
            end
            redis.call('FLUSHALL')""";

    final Path directory;
    final EmbeddedRedis redis;

    RdbTarget(Path directory) {
        this.directory = directory;
        redis = Servers.frozen(
                EmbeddedRedis.builder().dir(directory).config("save", "").config("loglevel", "nothing"));
        redis.call("DEBUG", "SET-ACTIVE-EXPIRE", 0);
    }

    /** Returns each value's type and body. */
    List<String> values() {
        EveryEncoding.fill(redis);
        List<String> values = new ArrayList<>();
        OLD_VALUES.forEach(hex -> values.add(text(HexFormat.of().parseHex(hex.replace(" ", "")))));
        redis.call("KEYS", "*").asList().forEach(key -> {
            String payload = text(redis.call("DUMP", key.asString()).asBytes());
            values.add(payload.substring(0, payload.length() - TRAILER));
        });
        return values;
    }

    void use() {
        redis.call("EVAL", USE, 0);
    }

    static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }

    @Override
    public void close() {
        redis.close();
    }

    /** The input is a file without its first word and its checksum. */
    static final class File extends RdbTarget {
        File(Path directory) {
            super(directory);
        }

        @Override
        public List<String> seeds() throws IOException {
            Stream<String> single =
                    values().stream().map(value -> "0012" + value.charAt(0) + "\1k" + value.substring(1) + "\377");
            redis.call("SAVE");
            String whole = text(Files.readAllBytes(directory.resolve("dump.rdb")));
            Files.delete(directory.resolve("dump.rdb"));
            redis.call("FLUSHALL");
            return Stream.concat(single, Stream.of(whole.substring("REDIS".length(), whole.length() - Long.BYTES)))
                    .toList();
        }

        @Override
        public boolean accepts(String input) {
            // Without a version it would be taken for a file of commands, and run.
            if (!input.matches("(?s)\\d{4}.*")) {
                return false;
            }
            try {
                redis.load("input", ("REDIS" + input + "\0".repeat(Long.BYTES)).getBytes(ISO_8859_1));
            } catch (FixtureException refused) {
                assertThat(refused.getMessage()).startsWith("input, offset").doesNotContain("internal error in");
                return false;
            }
            use();
            redis.call("FUNCTION", "FLUSH");
            return true;
        }
    }

    /** The input is a payload of {@code RESTORE} without its version and checksum. */
    static final class Payload extends RdbTarget {
        Payload(Path directory) {
            super(directory);
        }

        @Override
        public List<String> seeds() {
            List<String> values = values();
            redis.call("FLUSHALL");
            return values;
        }

        @Override
        public boolean accepts(String input) {
            ByteBuffer payload = ByteBuffer.allocate(input.length() + TRAILER).order(ByteOrder.LITTLE_ENDIAN);
            payload.put(input.getBytes(ISO_8859_1)).putShort((short) 12);
            Crc64 crc = new Crc64();
            crc.update(payload.array(), 0, payload.position());
            try {
                redis.call("RESTORE", "k", 0, payload.putLong(crc.value()).array());
            } catch (ErrorReplyException refused) {
                assertThat(refused).hasMessage("ERR Bad data format");
                return false;
            }
            use();
            return true;
        }
    }
}
