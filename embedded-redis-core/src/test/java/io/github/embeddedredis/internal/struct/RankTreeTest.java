package io.github.embeddedredis.internal.struct;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RankTreeTest {
    private record Item(Node node, double score) {}

    private static final Comparator<Item> ORDER = Comparator.comparingDouble(Item::score)
            .thenComparing(item -> item.node().key());

    /** Narrow pages make a few hundred nodes four levels deep. */
    private static final int WIDTH = 8;

    @Property(tries = 12, seed = "1")
    void behavesLikeASortedListWhileItGrowsAndEmpties(@ForAll long seed) {
        Random random = new Random(seed);
        int scores = 1 + random.nextInt(300);
        RankTree<Node> tree = new RankTree<>(WIDTH);
        List<Item> model = new ArrayList<>();
        for (int step = 0; step < 1500 || !model.isEmpty(); step++) {
            if (model.isEmpty() || random.nextInt(10) < (step < 1500 ? 7 : 2)) {
                Item item = new Item(new Node(Slice.of(step)), random.nextInt(scores));
                model.add(-Collections.binarySearch(model, item, ORDER) - 1, item);
                tree.add(item.node(), item.score());
            } else {
                int[] places = {0, model.size() - 1, random.nextInt(model.size())};
                int rank = places[random.nextInt(3)];
                Item item = model.remove(rank);
                assertThat(tree.rank(item.node(), item.score())).isEqualTo(rank);
                tree.remove(item.node(), item.score());
            }
            if (step % 16 == 0) {
                compare(tree, model, random.nextInt(scores), random);
            }
        }
        assertThat(tree.size()).isZero();
    }

    private static void compare(RankTree<Node> tree, List<Item> model, double score, Random random) {
        assertThat(tree.size()).isEqualTo(model.size());
        assertThat((long) tree.countBelow(score, false))
                .isEqualTo(model.stream().filter(item -> item.score() < score).count());
        assertThat((long) tree.countBelow(score, true))
                .isEqualTo(model.stream().filter(item -> item.score() <= score).count());
        int to = random.nextInt(model.size() + 1);
        int from = random.nextInt(to + 1);
        boolean down = random.nextBoolean();
        List<Item> walked = new ArrayList<>();
        tree.walk(from, to, down, (node, own) -> walked.add(new Item(node, own)));
        if (down) {
            Collections.reverse(walked);
        }
        assertThat(walked).isEqualTo(model.subList(from, to));
    }

    @Property(tries = 20, seed = "2")
    void aSearchByKeyIsNotMisledByNodesThatHaveGone(@ForAll long seed) {
        Random random = new Random(seed);
        RankTree<Node> tree = new RankTree<>(WIDTH);
        List<Item> strays = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            tree.add(new Node(Slice.of(1000 + i)), i);
            strays.add(new Item(new Node(Slice.of((random.nextBoolean() ? "0" : "z") + i)), i + 0.5));
            tree.add(strays.get(i).node(), strays.get(i).score());
        }
        Collections.shuffle(strays, random);
        strays.forEach(item -> tree.remove(item.node(), item.score()));
        for (int i = 0; i <= 200; i++) {
            Slice bound = Slice.of(1000 + i);
            assertThat(tree.countLeading(key -> key.compareTo(bound) < 0)).isEqualTo(i);
        }
    }

    @Test
    void aWalkerCanStop() {
        RankTree<Node> tree = new RankTree<>(WIDTH);
        for (int i = 0; i < 100; i++) {
            tree.add(new Node(Slice.of(i)), i);
        }
        List<Double> seen = new ArrayList<>();
        assertThat(tree.walk(0, 50, true, (node, score) -> seen.add(score) && score > 47))
                .isFalse();
        assertThat(seen).containsExactly(49.0, 48.0, 47.0);
    }
}
