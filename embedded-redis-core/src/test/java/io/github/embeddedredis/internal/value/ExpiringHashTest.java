package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ExpiringHashTest {
    private static final class Recorder implements ExpiringHash.Alarm {
        private long deadline = Long.MAX_VALUE;

        @Override
        public void set(long newDeadline) {
            deadline = newDeadline;
        }

        @Override
        public void cancel() {
            deadline = Long.MAX_VALUE;
        }
    }

    @Property(tries = 30, seed = "1")
    void agreesWithTwoMapsWhilePackedAndAsATable(@ForAll long seed) {
        Random random = new Random(seed);
        Packing packing = Packing.of("hash", new Config(), new Entropy(new SplittableRandom(seed)));
        ExpiringHash hash = new ExpiringHash(new HashValue(packing));
        Recorder alarm = new Recorder();
        hash.setAlarm(alarm);
        Map<Slice, Slice> values = new HashMap<>();
        Map<Slice, Long> deadlines = new HashMap<>();
        for (int step = 0; step < 600; step++) {
            Slice field = Slice.of(random.nextInt(20));
            // Long values, which make it a table, come in the second half.
            Slice value = Slice.of("v".repeat(random.nextInt(step < 300 ? 64 : 300)));
            long time = random.nextInt(30);
            switch (random.nextInt(10)) {
                case 0 -> {
                    assertThat(hash.put(field, value)).isEqualTo(values.put(field, value) == null);
                    deadlines.remove(field);
                }
                case 1, 2, 3 -> assertThat(hash.update(field, value)).isEqualTo(values.put(field, value) == null);
                case 4 -> {
                    assertThat(hash.remove(field)).isEqualTo(values.remove(field) != null);
                    deadlines.remove(field);
                }
                case 5 -> assertThat(hash.persist(field)).isEqualTo(deadlines.remove(field) != null);
                case 6 -> {
                    int before = values.size();
                    values.keySet().removeIf(name -> deadlines.getOrDefault(name, Long.MAX_VALUE) < time / 3);
                    deadlines.keySet().retainAll(values.keySet());
                    int first = hash.removeBefore(time / 3, 1, gone -> {});
                    assertThat(first).isEqualTo(Math.min(1, before - values.size()));
                    assertThat(first + hash.removeBefore(time / 3, 100, gone -> {}))
                            .isEqualTo(before - values.size());
                }
                default -> {
                    if (values.containsKey(field)) {
                        hash.expireAt(field, time);
                        deadlines.put(field, time);
                    }
                }
            }
            assertThat(alarm.deadline)
                    .isEqualTo(deadlines.values().stream().min(Long::compare).orElse(Long.MAX_VALUE));
            if (step % 25 == 0) {
                // Emptying the original shows that the copy shares nothing with it.
                ExpiringHash original = hash;
                hash = original.copy();
                values.keySet().forEach(original::remove);
                hash.setAlarm(alarm);
            }
            assertHolds(hash, values, deadlines);
        }
        assertThat(hash.encoding()).isEqualTo("hashtable");
    }

    private static void assertHolds(ExpiringHash hash, Map<Slice, Slice> values, Map<Slice, Long> deadlines) {
        Map<Slice, Slice> foundValues = new HashMap<>();
        Map<Slice, Long> foundDeadlines = new HashMap<>();
        List<Long> order = new ArrayList<>();
        hash.forEach(pair -> {
            foundValues.put(pair.field(), pair.value());
            long deadline = hash.deadline(pair.field());
            if (deadline != HashValue.NO_EXPIRY) {
                foundDeadlines.put(pair.field(), deadline);
            }
            order.add(foundDeadlines.getOrDefault(pair.field(), Long.MAX_VALUE));
        });
        assertThat(foundValues).isEqualTo(values);
        assertThat(foundDeadlines).isEqualTo(deadlines);
        assertThat(order).hasSize(hash.size());
        if (hash.encoding().equals("listpackex")) {
            assertThat(order).isSorted();
        }
    }
}
