package io.github.embeddedredis.internal.json;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The places that a path leads to, in order. A path such as {@code $[0,0][0,0]} or {@code $..*..*} reaches a place in
 * many ways, and their number can be exponential. So this is a tree that shares its equal branches.
 */
public final class Matches {
    static final Matches NONE = new Matches(null, List.of(), 0);

    // Counts stop here, where no sum of them overflows.
    private static final long COUNTLESS = 1L << 60;
    private static final int LISTED_BYTES = 16;

    private final @Nullable Place place;
    private final List<Matches> parts;
    private final long count;

    private Matches(@Nullable Place place, List<Matches> parts, long count) {
        this.place = place;
        this.parts = parts;
        this.count = count;
    }

    static Matches of(Place place) {
        return new Matches(place, List.of(), 1);
    }

    /** Takes parts that are not empty. */
    static Matches join(List<Matches> parts) {
        if (parts.size() < 2) {
            return parts.isEmpty() ? NONE : parts.get(0);
        }
        long sum = 0;
        for (Matches part : parts) {
            sum = Math.min(sum + part.count, COUNTLESS);
        }
        return new Matches(null, parts, sum);
    }

    boolean isEmpty() {
        return count == 0;
    }

    /** Returns the value if there is exactly one match. */
    @Nullable
    Json only() {
        return place == null ? null : place.value();
    }

    public @Nullable Place first() {
        return parts.isEmpty() ? place : parts.get(0).first();
    }

    /** Returns each place once. */
    public List<Place> distinct() {
        Set<Place> places = new LinkedHashSet<>();
        gatherOnce(places, new HashSet<>());
        return new ArrayList<>(places);
    }

    /** Returns each place as often as it is reached, or throws if that adds more than a number of repeats. */
    public List<Place> all(int mostRepeats, Room room) {
        if (count > mostRepeats && count - distinct().size() > mostRepeats) {
            throw new JsonError("ERR the path matches the same values more than " + mostRepeats + " times over");
        }
        room.take(count * LISTED_BYTES);
        List<Place> places = new ArrayList<>((int) count);
        gather(places);
        return places;
    }

    private void gather(List<Place> places) {
        if (place != null) {
            places.add(place);
        }
        for (Matches part : parts) {
            part.gather(places);
        }
    }

    private void gatherOnce(Set<Place> places, Set<Matches> seen) {
        if (place != null) {
            places.add(place);
        } else if (seen.add(this)) {
            for (Matches part : parts) {
                part.gatherOnce(places, seen);
            }
        }
    }
}
