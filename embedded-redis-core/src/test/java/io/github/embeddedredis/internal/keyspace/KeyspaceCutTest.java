package io.github.embeddedredis.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.server.Durable;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StringValue;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class KeyspaceCutTest {
    private final SplittableRandom random = new SplittableRandom(1);
    private final Keyspace keyspace = Durable.create(
                    new Config(), Clock.systemUTC(), random.split(), Log.system(), 1 << 30)
            .keyspace();
    private final List<String> seen = new ArrayList<>();
    private final KeyspaceCut.Visitor visitor = new KeyspaceCut.Visitor() {
        @Override
        public void database(int index, int keys, int expiring) {}

        @Override
        public void key(int database, Entry entry, long deadline) {
            seen.add(line(database, entry, deadline));
        }
    };

    private static String line(int database, Entry entry, long deadline) {
        return database + " " + entry.key() + " " + entry.string() + " " + deadline;
    }

    private List<String> contents() {
        List<String> lines = new ArrayList<>();
        keyspace.databases()
                .forEach(db -> db.entries().forEach(entry -> lines.add(line(db.index(), entry, db.deadline(entry)))));
        return lines;
    }

    private void change(int range) {
        Database db = keyspace.database(random.nextInt(3));
        Database other = keyspace.database(random.nextInt(3));
        Slice key = Slice.of(random.nextInt(range));
        int kind = random.nextInt(1000);
        Entry entry = kind < 100 && db.size() > 0 ? db.random() : db.find(key);
        if (kind == 999) {
            db.clear();
        } else if (kind > 990 && db != other) {
            db.swapWith(other);
        } else if (entry == null) {
            db.add(key, Slice.of(kind));
        } else if (kind < 300) {
            db.remove(entry);
        } else if (kind < 500) {
            db.expireAt(entry, Long.MAX_VALUE - kind);
        } else if (kind < 700) {
            other.receive(Slice.of(range + random.nextInt(range)), db, entry, kind < 600);
        } else {
            db.put(key, new StringValue(new byte[] {(byte) kind}));
        }
    }

    @Test
    void eachKeyComesOnceAndAsItWasWhateverHappensMeanwhile() {
        for (int round = 0; round < 300; round++) {
            int range = 1 << random.nextInt(1, 11);
            for (int i = 0; i < range; i++) {
                change(range);
            }
            List<String> before = contents();
            seen.clear();
            KeyspaceCut cut = new KeyspaceCut(keyspace, true, visitor);
            int abandonAt = round % 5 == 4 ? random.nextInt(20) : -1;
            boolean more = true;
            for (int step = 0; more && step != abandonAt; step++) {
                for (int i = random.nextInt(4); i > 0; i--) {
                    change(2 * range);
                }
                more = cut.step();
            }
            if (more) {
                cut.abandon();
            } else {
                assertThat(seen.stream().sorted().toList())
                        .isEqualTo(before.stream().sorted().toList());
            }
        }
    }
}
