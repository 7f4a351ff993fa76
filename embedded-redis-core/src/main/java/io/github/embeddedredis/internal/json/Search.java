package io.github.embeddedredis.internal.json;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One run of a path over a document. No step is taken twice from the same container, so the time is bounded by the
 * path's length times the document's size, apart from what comparisons cost. Only a union and a descent could bring a
 * step back to a container, and both remember what they found. Every call goes down in the document, which bounds the
 * stack; for that, the paths in filters that start at the root are run beforehand.
 */
final class Search {
    // A match with its place, and its entry in a set.
    private static final int MATCH_BYTES = 128;

    private final Place root;
    private final Room room;
    private final Comparisons comparisons;
    private final List<Matches> absolutes = new ArrayList<>(0);
    private final IdentityHashMap<Step, Map<JsonContainer, Matches>> descents = new IdentityHashMap<>(2);

    Search(Place root, List<List<Step>> absolutePaths, Room room) {
        this.root = root;
        this.room = room;
        this.comparisons = new Comparisons(room);
        for (List<Step> path : absolutePaths) {
            absolutes.add(new Walk(path, true).from(root, 0));
        }
    }

    Matches run(List<Step> steps) {
        return new Walk(steps, false).from(root, 0);
    }

    private boolean holds(Step.Condition condition, Place place) {
        if (condition instanceof Step.Comparison test) {
            return comparisons.holds(value(test.left(), place), test.operator(), value(test.right(), place));
        } else if (condition instanceof Step.Exists test) {
            return value(test.operand(), place) != null;
        }
        boolean any = condition instanceof Step.AnyOf;
        for (Step.Condition part :
                any ? ((Step.AnyOf) condition).conditions() : ((Step.AllOf) condition).conditions()) {
            if (holds(part, place) == any) {
                return any;
            }
        }
        return !any;
    }

    /** A path has a value only if it has exactly one match. */
    private @Nullable Json value(Step.Operand operand, Place place) {
        if (operand instanceof Step.Relative path) {
            return new Walk(path.steps(), true).from(place, 0).only();
        } else if (operand instanceof Step.Absolute path) {
            return absolutes.get(path.number()).only();
        }
        return ((Step.Constant) operand).value();
    }

    /** Counts a negative index from the end, and keeps any within the array and the place after it. */
    private static int position(long index, JsonArray array) {
        return (int) (index < 0 ? Math.max(0, array.size() + index) : Math.min(index, array.size()));
    }

    /** The whole path, or one in a filter. */
    private final class Walk {
        private final List<Step> steps;
        private final boolean inFilter;
        // The whole path's first descent comes to each container once, and need not remember.
        private int firstDescent = -1;

        Walk(List<Step> steps, boolean inFilter) {
            this.steps = steps;
            this.inFilter = inFilter;
        }

        Matches from(Place place, int at) {
            if (at == steps.size()) {
                room.take(inFilter ? 0 : MATCH_BYTES);
                return Matches.of(place);
            }
            if (!(place.value() instanceof JsonContainer container)) {
                return Matches.NONE;
            }
            Step step = steps.get(at);
            if (step.descends() && !inFilter && firstDescent < 0) {
                firstDescent = at;
            }
            if (!step.descends() || at == firstDescent) {
                return take(place, container, at);
            }
            Map<JsonContainer, Matches> known = descents.computeIfAbsent(step, unused -> new HashMap<>());
            Matches found = known.get(container);
            if (found == null) {
                found = take(place, container, at);
                room.take(MATCH_BYTES);
                known.put(container, found);
            }
            return found;
        }

        private Matches take(Place place, JsonContainer container, int at) {
            List<Matches> found = new ArrayList<>();
            Step.Selector selector = steps.get(at).selector();
            if (selector instanceof Step.Names union) {
                if (container instanceof JsonObject object) {
                    pick(found, place, object, at, union.names(), object::find);
                }
            } else if (selector instanceof Step.Indexes union) {
                if (container instanceof JsonArray array) {
                    pick(found, place, array, at, union.indexes(), index -> position(index, array));
                }
            } else if (selector instanceof Step.Range range) {
                if (container instanceof JsonArray array) {
                    int end = position(range.end(), array);
                    for (long i = position(range.start(), array); i < end; i += range.stride()) {
                        keep(found, from(new Place(place, array, (int) i), at + 1));
                    }
                }
            } else {
                for (int i = 0; i < container.size(); i++) {
                    Place child = new Place(place, container, i);
                    if (!(selector instanceof Step.Condition filter) || holds(filter, child)) {
                        keep(found, from(child, at + 1));
                    }
                }
            }
            for (int i = 0; steps.get(at).descends() && i < container.size(); i++) {
                if (container.get(i) instanceof JsonContainer) {
                    keep(found, from(new Place(place, container, i), at));
                }
            }
            return Matches.join(found);
        }

        private <T> void pick(
                List<Matches> found,
                Place place,
                JsonContainer container,
                int at,
                List<T> union,
                ToIntFunction<T> finder) {
            Map<Integer, Matches> known = new HashMap<>();
            for (T wanted : union) {
                int index = finder.applyAsInt(wanted);
                if (index >= 0 && index < container.size()) {
                    Matches matches = known.get(index);
                    if (matches == null) {
                        matches = from(new Place(place, container, index), at + 1);
                        known.put(index, matches);
                    }
                    keep(found, matches);
                }
            }
        }

        /** A filter asks only whether there is one match, so it needs no more than two. */
        private void keep(List<Matches> found, Matches more) {
            if (!more.isEmpty() && !(inFilter && found.size() == 2)) {
                room.take(inFilter ? 0 : Long.BYTES);
                found.add(more);
            }
        }
    }
}
