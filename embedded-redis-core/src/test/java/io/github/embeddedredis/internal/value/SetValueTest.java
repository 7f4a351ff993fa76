package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SetValueTest {
    @Property(tries = 100, seed = "1")
    void behavesLikeASetInEveryEncoding(@ForAll long seed) {
        Random random = new Random(seed);
        Config config = new Config();
        config.set("set-max-intset-entries", String.valueOf(random.nextInt(40)));
        config.set("set-max-listpack-entries", String.valueOf(random.nextInt(40)));
        SetValue set = new SetValue(SetValue.Limits.of(config, new Entropy(new SplittableRandom(seed))));
        Set<Slice> model = new HashSet<>();
        for (int step = 0; step < 300; step++) {
            Slice member = Slice.of((random.nextInt(300) < step - 100 ? "0" : "") + random.nextInt(25));
            assertThat(set.contains(member)).isEqualTo(model.contains(member));
            int choice = random.nextInt(40);
            if (choice == 0) {
                int count = random.nextInt(model.size() + 2);
                List<Slice> popped = set.pop(count);
                assertThat(popped).hasSize(Math.min(count, model.size()));
                popped.forEach(gone -> assertThat(model.remove(gone)).isTrue());
            } else if (choice == 1 && !model.isEmpty()) {
                assertThat(model.remove(set.pop())).isTrue();
            } else if (choice < 10) {
                assertThat(set.remove(member)).isEqualTo(model.remove(member));
            } else {
                assertThat(set.add(member)).isEqualTo(model.add(member));
            }
        }
        SetValue copy = set.copy();
        assertThat(copy.encoding()).isEqualTo(set.encoding());
        set.pop(Long.MAX_VALUE);
        List<Slice> scanned = new ArrayList<>();
        long cursor = 0;
        do {
            cursor = copy.scan(cursor, scanned::add);
        } while (cursor != 0);
        assertThat(scanned).containsExactlyInAnyOrderElementsOf(model);
    }

    @Test
    void everyEncodingChoosesFairly() {
        SetValue.Limits limits = SetValue.Limits.of(new Config(), new Entropy(new SplittableRandom(1)));
        Map<String, String> prefixes = Map.of("intset", "1", "listpack", "m", "hashtable", "m".repeat(64));
        prefixes.forEach((encoding, prefix) -> {
            SetValue set = new SetValue(limits);
            for (int i = 0; i < 10; i++) {
                set.add(Slice.of(prefix + i));
            }
            Map<Slice, Integer> single = new HashMap<>();
            Map<Slice, Integer> sampled = new HashMap<>();
            for (int i = 0; i < 10_000; i++) {
                single.merge(set.random(), 1, Integer::sum);
                new HashSet<>(set.sample(3)).forEach(member -> sampled.merge(member, 1, Integer::sum));
            }
            assertThat(set.encoding()).isEqualTo(encoding);
            assertThat(single.values())
                    .hasSize(10)
                    .allSatisfy(hits -> assertThat(hits).isBetween(850, 1150));
            assertThat(sampled.values())
                    .hasSize(10)
                    .allSatisfy(hits -> assertThat(hits).isBetween(2800, 3200));
        });
    }
}
