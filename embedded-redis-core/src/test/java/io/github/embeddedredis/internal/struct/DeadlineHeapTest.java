package io.github.embeddedredis.internal.struct;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DeadlineHeapTest {
    private static final class Item implements DeadlineHeap.Member {
        private int slot = DeadlineHeap.NONE;

        @Override
        public int slot() {
            return slot;
        }

        @Override
        public void setSlot(int slot) {
            this.slot = slot;
        }
    }

    @Property(tries = 30, seed = "1")
    void alwaysKnowsTheEarliestDeadline(@ForAll long seed) {
        Random random = new Random(seed);
        List<Item> items = Stream.generate(Item::new).limit(300).toList();
        DeadlineHeap<Item> heap = new DeadlineHeap<>();
        Map<Item, Long> model = new HashMap<>();
        for (int step = 0; step < 4000; step++) {
            Item item = items.get(random.nextInt(items.size()));
            assertThat(heap.deadline(item)).isEqualTo(model.getOrDefault(item, -1L));
            if (random.nextInt(4000) > step) {
                model.put(item, (long) random.nextInt(1000));
                heap.set(item, model.get(item));
            } else {
                assertThat(heap.remove(item)).isEqualTo(model.remove(item) != null);
            }
            assertThat(heap.earliest())
                    .isEqualTo(model.values().stream().min(Long::compare).orElse(Long.MAX_VALUE));
        }
    }

    @Test
    void manyPagesGiveTheirMembersBackInOrderAndThenTheirMemory() {
        DeadlineHeap<Item> heap = new DeadlineHeap<>();
        long[] deadlines = new Random(1).longs(50_000, 0, 1_000_000).toArray();
        Arrays.stream(deadlines).forEach(deadline -> heap.set(new Item(), deadline));
        Arrays.sort(deadlines);
        for (long deadline : deadlines) {
            assertThat(heap.deadline(heap.at(0))).isEqualTo(deadline);
            heap.remove(heap.at(0));
        }
        assertThat(heap.size()).isZero();
        assertThat(heap.footprint()).isLessThan(2000);
    }
}
