package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;
import java.util.function.Predicate;

/** One form of a sorted set. {@link SortedSetValue} describes the operations, and chooses the form. */
sealed interface ScoredMembers permits PackedScores, IndexedScores {
    int size();

    long footprint();

    double score(Slice member);

    double put(Slice member, double score);

    boolean remove(Slice member);

    void removeRanks(int from, int to);

    int rank(Slice member);

    int countBelow(double score, boolean orEqual);

    int run(int skipped, boolean down, Predicate<Slice> test);

    boolean walk(int from, int to, boolean down, SortedSetValue.Walker walker);
}
