package io.github.embeddedredis.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.Packing;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class UpkeepTest {
    @Test
    void aPassStopsWhenItsTimeIsUsedUpAndTheNextTakesAnotherDatabase() {
        ServerTime time = new ServerTime(Clock.fixed(Instant.ofEpochSecond(10), ZoneOffset.UTC));
        Config config = new Config();
        config.set("databases", "2");
        Keyspace keyspace = new Keyspace(config, time, new Entropy(new SplittableRandom(1)));
        for (Database database : keyspace.databases()) {
            for (int i = 0; i < 1000; i++) {
                database.expireAt(database.add(Slice.of(i), Slice.of("v")), 20L * i);
            }
        }
        Upkeep upkeep = new Upkeep(keyspace, new AtomicLong()::incrementAndGet);
        upkeep.expire(2);
        upkeep.expire(2);
        assertThat(upkeep.isBehind()).isTrue();
        assertThat(keyspace.databases())
                .allSatisfy(database -> assertThat(database.size()).isBetween(900, 999));
        upkeep.expire(1000);
        assertThat(upkeep.isBehind()).isFalse();
        assertThat(keyspace.size()).isEqualTo(1000);
    }

    @Test
    void aPassStopsInTheMiddleOfALargeHash() {
        ServerTime time = new ServerTime(Clock.fixed(Instant.ofEpochSecond(10), ZoneOffset.UTC));
        Entropy entropy = new Entropy(new SplittableRandom(1));
        Keyspace keyspace = new Keyspace(new Config(), time, entropy);
        Database database = keyspace.database(0);
        ExpiringHash hash = database.allowFieldExpiry(
                database.add(Slice.of("h"), new HashValue(Packing.of("hash", new Config(), entropy))));
        for (int i = 0; i < 10_000; i++) {
            hash.put(Slice.of(i), Slice.of("v"));
            hash.expireAt(Slice.of(i), 2L * i);
        }
        Upkeep upkeep = new Upkeep(keyspace, new AtomicLong()::incrementAndGet);
        upkeep.expire(1);
        assertThat(upkeep.isBehind()).isTrue();
        assertThat(hash.size()).isEqualTo(9000);
        upkeep.expire(1000);
        assertThat(upkeep.isBehind()).isFalse();
        assertThat(hash.size()).isEqualTo(5000);
    }
}
