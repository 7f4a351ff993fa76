package io.github.embeddedredis.internal.struct;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PackedListTest {
    @Property(tries = 100, seed = "1")
    void behavesLikeAList(@ForAll long seed) {
        Random random = new Random(seed);
        PackedList packed = new PackedList();
        List<Slice> model = new ArrayList<>();
        int[] lengths = {0, 1, 5, 127, 128, 16_383, 16_384};
        for (int step = 0; step < 200; step++) {
            byte[] bytes = new byte[lengths[random.nextInt(lengths.length)]];
            random.nextBytes(bytes);
            Slice element = Slice.of(bytes);
            int index = random.nextInt(model.size() + 1);
            if (index == model.size() || random.nextBoolean()) {
                packed.insert(packed.seek(index), element);
                model.add(index, element);
            } else if (random.nextBoolean()) {
                // A view of the list itself is the hard case.
                packed.replace(packed.seek(index), packed.get(packed.seek(model.size() - 1)));
                model.set(index, model.get(model.size() - 1));
            } else {
                int count = Math.min(2, model.size() - index);
                packed.remove(packed.seek(index), count);
                model.subList(index, index + count).clear();
            }
            int found = model.indexOf(element);
            assertThat(packed.find(element, 1)).isEqualTo(found < 0 ? PackedList.ABSENT : packed.seek(found));
        }
        PackedList copy = packed.copy();
        assertThat(IntStream.range(0, copy.count())
                        .mapToObj(i -> copy.get(copy.seek(i)))
                        .toList())
                .isEqualTo(model);
    }
}
