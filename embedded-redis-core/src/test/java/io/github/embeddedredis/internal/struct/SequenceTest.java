package io.github.embeddedredis.internal.struct;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SequenceTest {
    private static final List<Slice> ELEMENTS = IntStream.of(0, 1, 2, 3, 63, 64, 127, 128, 1_000, 4_096, 16_384)
            .mapToObj(length -> Slice.of(Character.toString(0xF0 + length % 13).repeat(length)))
            .toList();

    @Property(tries = 40, seed = "1")
    void aPackedDequeBehavesLikeAList(@ForAll long seed) {
        PackedDeque packed = new PackedDeque();
        List<Slice> model = exercise(packed, new Random(seed));
        assertThat(packed.listpackBytes())
                .isEqualTo(ListpackSize.EMPTY
                        + model.stream().mapToLong(ListpackSize::of).sum());
    }

    @Property(tries = 120, seed = "2")
    void aChunkedListBehavesLikeAList(@ForAll long seed) {
        Random random = new Random(seed);
        exercise(chunked(random.nextInt(-2, 6), random.nextInt(3) * 64), random);
    }

    @Test
    void aMillionElementsAreFoundByIndexAfterTheEndsHaveMoved() {
        ChunkedList list = chunked(-2, 0);
        for (int i = 0; i < 500_000; i++) {
            list.insert(list.size(), Slice.of(i));
            list.insert(0, Slice.of(-1L - i));
        }
        list.trim(100_000, 7);
        assertThat(list.size()).isEqualTo(899_993);
        for (int index = 0; index < list.size(); index += 997) {
            assertThat(list.get(index)).isEqualTo(Slice.of(index - 400_000L));
        }
    }

    @Test
    void insertionsAtOnePlaceLeaveTheChunksWellFilled() {
        for (int place = 1; place < 20; place++) {
            ChunkedList list = chunked(10, 0);
            for (int i = 0; i < 1_000; i++) {
                list.insert(i < 20 ? i : place, Slice.of(i));
            }
            assertThat(list.chunkCount()).isBetween(100, 200);
        }
    }

    @Test
    void replacingShortElementsWithLongOnesSplitsTheirChunk() {
        ChunkedList list = chunked(-1, 0);
        for (int i = 0; i < 1_000; i++) {
            list.insert(i, Slice.of(1));
        }
        for (int i = 0; i < 1_000; i++) {
            list.set(i, Slice.of(new byte[1_000]));
        }
        // No chunk may pass twice the limit of 4 KiB by more than one element.
        assertThat(list.chunkCount()).isBetween(1_000 / 9, 1_000 / 2);
    }

    private static ChunkedList chunked(int fill, int loneLength) {
        return new ChunkedList(new PackedDeque(), new ChunkLimits(fill, loneLength));
    }

    private static List<Slice> exercise(Sequence sequence, Random random) {
        List<Slice> model = new ArrayList<>();
        Sequence copy = sequence.copy();
        List<Slice> copied = List.of();
        for (int step = 0; step < 300; step++) {
            change(sequence, model, random);
            assertThat(sequence.size()).isEqualTo(model.size());
            if (!model.isEmpty()) {
                int index = random.nextInt(model.size());
                assertThat(sequence.get(index)).isEqualTo(model.get(index));
                List<Slice> around = drain(sequence.walk(index, true));
                Collections.reverse(around);
                around.remove(index);
                around.addAll(drain(sequence.walk(index, false)));
                assertThat(around).isEqualTo(model);
            }
            if (step == 150) {
                copy = sequence.copy();
                copied = List.copyOf(model);
            }
        }
        assertThat(IntStream.range(0, copy.size()).mapToObj(copy::get).toList()).isEqualTo(copied);
        return model;
    }

    private static void change(Sequence sequence, List<Slice> model, Random random) {
        Slice element = ELEMENTS.get(random.nextInt(1 + random.nextInt(ELEMENTS.size())));
        int size = model.size();
        int kind = size == 0 ? 0 : random.nextInt(20);
        if (kind < 14) {
            int index = kind < 3 ? 0 : kind < 6 ? size : random.nextInt(size + 1);
            sequence.insert(index, element);
            model.add(index, element);
        } else if (kind < 18) {
            int index = random.nextInt(size);
            sequence.set(index, element);
            model.set(index, element);
        } else if (kind == 18) {
            int total = random.nextInt(1 + (random.nextInt(8) == 0 ? size : Math.min(size, 4)));
            int front = random.nextInt(total + 1);
            sequence.trim(front, total - front);
            model.subList(size - (total - front), size).clear();
            model.subList(0, front).clear();
        } else {
            int most = random.nextInt(1, 12);
            boolean backward = random.nextBoolean();
            for (int i = 0; i < most && model.contains(element); i++) {
                model.remove(backward ? model.lastIndexOf(element) : model.indexOf(element));
            }
            assertThat(sequence.remove(element, most, backward)).isEqualTo(size - model.size());
        }
    }

    private static List<Slice> drain(Iterator<Slice> walk) {
        List<Slice> elements = new ArrayList<>();
        walk.forEachRemaining(elements::add);
        return elements;
    }
}
