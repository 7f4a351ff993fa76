package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.SortedSetValue.Scored;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SortedSetValueTest {
    private static final double[] SCORES = {
        Double.NEGATIVE_INFINITY, -1, 0, Double.MIN_VALUE, 0.1, 1, 256, 1e300, Double.POSITIVE_INFINITY
    };

    private static SortedSetValue set(int size) {
        SortedSetValue set = new SortedSetValue(Packing.of("zset", new Config(), new Entropy(new SplittableRandom(1))));
        for (int i = 0; i < size; i++) {
            set.put(Slice.of(i), i);
        }
        return set;
    }

    @Property(tries = 16, seed = "1")
    void behavesLikeASortedMapInBothForms(@ForAll long seed, @ForAll boolean large) {
        Random random = new Random(seed);
        SortedSetValue set = set(0);
        Map<Slice, Double> model = new HashMap<>();
        for (int step = 0; step < 1000; step++) {
            Slice member = Slice.of(random.nextInt(large ? 1000 : 40));
            double old = model.getOrDefault(member, Double.NaN);
            assertThat(Double.valueOf(set.score(member))).isEqualTo(Double.valueOf(old));
            if (random.nextInt(4) == 0) {
                assertThat(set.remove(member)).isEqualTo(model.remove(member) != null);
            } else {
                double score = SCORES[random.nextInt(SCORES.length)];
                assertThat(Double.valueOf(set.put(member, score))).isEqualTo(Double.valueOf(old));
                model.put(member, score);
            }
            if (step % 25 == 0) {
                compareAndTrim(set, model, random);
            }
        }
        assertThat(set.encoding()).isEqualTo(large ? "skiplist" : "listpack");
    }

    private static void compareAndTrim(SortedSetValue set, Map<Slice, Double> model, Random random) {
        List<Scored> sorted = new ArrayList<>();
        model.forEach((member, score) -> sorted.add(new Scored(member, score)));
        sorted.sort(Comparator.comparingDouble(Scored::score).thenComparing(Scored::member));
        int to = random.nextInt(sorted.size() + 1);
        int from = Math.max(0, to - random.nextInt(5));
        SortedSetValue copy = set.copy();
        for (int rank = from; rank < to; rank++) {
            Scored each = sorted.get(rank);
            assertThat(set.at(rank)).isEqualTo(each);
            assertThat(set.rank(each.member())).isEqualTo(rank);
            assertThat((long) set.countBelow(each.score(), true))
                    .isEqualTo(sorted.stream()
                            .filter(s -> s.score() <= each.score())
                            .count());
            model.remove(each.member());
        }
        set.removeRanks(from, to);
        assertThat(list(copy, false)).isEqualTo(sorted);
        sorted.subList(from, to).clear();
        Collections.reverse(sorted);
        assertThat(list(set, true)).isEqualTo(sorted);
    }

    private static List<Scored> list(SortedSetValue set, boolean down) {
        List<Scored> all = new ArrayList<>();
        set.forEach(0, set.size(), down, (member, score) -> all.add(new Scored(member, score)));
        return all;
    }

    @ParameterizedTest
    @CsvSource({"20, 1", "20, 10", "200, 12", "200, 150"})
    void samplesAreDistinctAndReachEveryMemberAboutEqually(int size, int count) {
        SortedSetValue set = set(size);
        int[] drawn = new int[size];
        for (int round = 0; round < 300 * size / count; round++) {
            List<Scored> sample = set.sample(count);
            assertThat(new HashSet<>(sample).size()).isEqualTo(count);
            sample.forEach(each -> drawn[(int) each.score()]++);
        }
        for (int times : drawn) {
            assertThat(times).isBetween(220, 380);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {20, 500})
    void aScanReturnsEveryMemberWithItsScore(int size) {
        SortedSetValue set = set(size);
        List<Scored> found = new ArrayList<>();
        long cursor = 0;
        do {
            cursor = set.scan(cursor, (member, score) -> found.add(new Scored(member, score)));
        } while (cursor != 0);
        found.sort(Comparator.comparingDouble(Scored::score));
        assertThat(found).hasSize(size).isEqualTo(list(set, false));
    }
}
