package io.github.embeddedredis.internal.struct;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HashTableTest {
    private static HashTable<Node> table(long seed, int size) {
        HashTable<Node> table = new HashTable<>(new Entropy(new SplittableRandom(seed)));
        for (int i = 0; i < size; i++) {
            table.add(new Node(Slice.of(i)));
        }
        return table;
    }

    @Property(tries = 50, seed = "1")
    void behavesLikeASetWhileItGrowsAndShrinks(@ForAll long seed) {
        Random random = new Random(seed);
        HashTable<Node> table = table(seed, 0);
        Set<Slice> model = new HashSet<>();
        for (int step = 0; step < 12_000; step++) {
            Slice key = Slice.of(random.nextInt(700));
            assertThat(table.get(key) != null).isEqualTo(model.contains(key));
            if (step / 3000 % 2 == 1) {
                assertThat(table.remove(key) != null).isEqualTo(model.remove(key));
            } else if (model.add(key)) {
                table.add(new Node(key));
            }
            if (table.isResizing() && step % 7 == 0) {
                List<Slice> walked = new ArrayList<>();
                table.forEach(node -> walked.add(node.key()));
                assertThat(walked).hasSize(model.size());
                assertThat(new HashSet<>(walked)).isEqualTo(model);
            }
        }
        assertThat(table.size()).isEqualTo(model.size());
    }

    @Property(tries = 100, seed = "2")
    void aScanReturnsEachLastingKeyOnceWhateverElseChanges(@ForAll long seed) {
        Random random = new Random(seed);
        HashTable<Node> table = table(seed, 40);
        List<Long> lasting = new ArrayList<>();
        int extra = 0;
        int wanted = 0;
        long cursor = 0;
        do {
            cursor = table.scan(cursor, node -> lasting.add(Numbers.parse(node.key())));
            if (extra == wanted) {
                wanted = random.nextBoolean() ? 0 : random.nextInt(3000);
            }
            for (int changes = random.nextInt(200); changes > 0 && extra != wanted; changes--) {
                if (extra < wanted) {
                    table.add(new Node(Slice.of(- ++extra)));
                } else {
                    table.remove(Slice.of(-extra--));
                }
            }
        } while (cursor != 0);
        assertThat(lasting.stream().filter(key -> key >= 0)).hasSize(40).doesNotHaveDuplicates();
    }

    @Test
    void aResizeIsSpreadOverManySteps() {
        HashTable<Node> table = table(3, 65_537);
        int steps = 0;
        while (table.resizeStep(100)) {
            steps++;
        }
        assertThat(steps).isGreaterThan(600);
        assertThat(table.capacity()).isEqualTo(131_072);
        for (int i = 0; i < 65_537; i++) {
            table.remove(Slice.of(i));
        }
        assertThat(table.capacity()).isLessThan(64);
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 130})
    void samplingIsFairAlsoDuringAResize(int size) {
        HashTable<Node> table = table(4, size);
        assertThat(table.isResizing()).isEqualTo(size == 130);
        int[] hits = new int[size];
        for (int i = 0; i < 2000 * size; i++) {
            hits[(int) Numbers.parse(table.random().key())]++;
        }
        assertThat(IntStream.of(hits)).allMatch(count -> count > 1800 && count < 2200);
        assertThat(table.sample(5)).hasSize(5).doesNotHaveDuplicates();
        assertThat(table.sample(60)).hasSize(60).doesNotHaveDuplicates();
        assertThat(table.sample(Long.MAX_VALUE)).hasSize(size);
    }

    @Test
    void theOrderDependsOnTheSeed() {
        assertThat(order(1)).isEqualTo(order(1)).isNotEqualTo(order(2));
    }

    private static List<Slice> order(long seed) {
        return table(seed, 50).sample(50).stream().map(Node::key).toList();
    }

    @Test
    void aTableOfManyPagesGrowsAndShrinksWithoutLosingAKey() {
        HashTable<Node> table = new HashTable<>(new Entropy(new SplittableRandom(1)));
        int keys = 150_000;
        for (int i = 0; i < keys; i++) {
            table.add(new Node(Slice.of(i)));
        }
        assertThat(table).hasSize(keys);
        for (int i = 0; i < keys; i++) {
            assertThat(table.remove(Slice.of(i))).isNotNull();
        }
        assertThat(table).isEmpty();
    }
}
