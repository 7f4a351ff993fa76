package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What the recorded conversations on lists cannot show. */
class ListsTest {
    private final EmbeddedRedisServer redis = Servers.frozen();

    @AfterEach
    void stop() {
        redis.close();
    }

    @Test
    void changesAreCountedByElement() throws IOException {
        String[][] steps = {
            {"RPUSH l 1 2 2 3 4 5", "6"}, {"SORT l STORE m", "6"}, {"LREM l 0 2", "2"}, {"LTRIM l 0 -1", "0"},
            {"RPOPLPUSH l m", "1"}, {"LPOP l 2", "2"}, {"BLPOP l 0", "1"}, {"LTRIM m 1 0", "7"}
        };
        try (Wire wire = new Wire(redis.port())) {
            for (String[] step : steps) {
                long before = Servers.count(redis, "rdb_changes_since_last_save");
                wire.call(step[0].split(" "));
                assertThat(Servers.count(redis, "rdb_changes_since_last_save") - before)
                        .as(step[0])
                        .isEqualTo(Long.parseLong(step[1]));
            }
        }
    }

    /** Redis 7.4.1 cuts the index to 32 bits here, and overwrites an element that nobody named. */
    @Test
    void lsetDoesNotWrapAHugeIndex() throws IOException {
        try (Wire wire = new Wire(redis.port())) {
            wire.call("RPUSH", "l", "kept");
            assertThat(wire.call("LSET", "l", "4294967296", "x")).isEqualTo("-ERR index out of range\r\n");
            assertThat(wire.call("LINDEX", "l", "0")).isEqualTo(Wire.bulk("kept"));
        }
    }

    @Test
    void getkeysNamesTheKeyThatSortWritesEvenIfItSpellsAnOption() throws IOException {
        try (Wire wire = new Wire(redis.port())) {
            wire.call("RPUSH", "l", "a");
            wire.call("SORT", "l", "STORE", "store", "ALPHA");
            assertThat(wire.call("LLEN", "store")).isEqualTo(":1\r\n");
            assertThat(wire.call("COMMAND", "GETKEYS", "SORT", "l", "STORE", "store", "ALPHA"))
                    .isEqualTo(Wire.encode("l", "store"));
        }
    }

    @Test
    void debugObjectDescribesTheChunksAndIsNoUseOfTheKey() throws IOException {
        try (Wire wire = new Wire(redis.port())) {
            wire.call("CONFIG", "SET", "list-max-listpack-size", "2");
            wire.call("RPUSH", "l", "a", "b", "c");
            wire.call("SET", "n", "1");
            redis.clock().advance(Duration.ofSeconds(5));
            String use = " lru:" + ((redis.clock().instant().getEpochSecond() - 5) & 0xFFFFFF) + " lru_seconds_idle:5";
            assertThat(wire.call("DEBUG", "OBJECT", "n")).isEqualTo("+Value encoding:int" + use + "\r\n");
            assertThat(wire.call("DEBUG", "OBJECT", "l"))
                    .isEqualTo("+Value encoding:quicklist" + use
                            + " ql_nodes:2 ql_avg_node:1.50 ql_listpack_max:2 ql_compressed:0\r\n");
            assertThat(wire.call("OBJECT", "IDLETIME", "l")).isEqualTo(":5\r\n");
        }
    }
}
