package io.github.embeddedredis.internal.struct;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SortedLongsTest {
    @Property(tries = 100, seed = "1")
    void behavesLikeASortedSet(@ForAll long seed) {
        Random random = new Random(seed);
        SortedLongs longs = new SortedLongs();
        Set<Long> model = new TreeSet<>();
        long[] edges = {0, Short.MAX_VALUE, Short.MIN_VALUE, Integer.MAX_VALUE, Integer.MIN_VALUE, Long.MAX_VALUE};
        for (int step = 0; step < 300; step++) {
            // Wider values come later, so that each widening has members to move.
            long value = edges[random.nextInt(1 + step / 50)] + random.nextInt(9) - 4;
            assertThat(longs.contains(value)).isEqualTo(model.contains(value));
            if (random.nextBoolean()) {
                assertThat(longs.add(value)).isEqualTo(model.add(value));
            } else {
                assertThat(longs.remove(value)).isEqualTo(model.remove(value));
            }
        }
        SortedLongs copy = longs.copy();
        model.forEach(longs::remove);
        assertThat(longs.size()).isZero();
        assertThat(IntStream.range(0, copy.size()).mapToObj(copy::get).toList()).isEqualTo(List.copyOf(model));
    }
}
