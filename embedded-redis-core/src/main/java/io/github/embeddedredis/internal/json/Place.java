package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a value stands in a document. It is valid until its container loses a value, or gains one further ahead. */
public final class Place {
    private final @Nullable Place parent;
    private final JsonContainer container;
    private final int index;
    private final @Nullable String name;

    Place(@Nullable Place parent, JsonContainer container, int index) {
        this.parent = parent;
        this.container = container;
        this.index = index;
        this.name = container instanceof JsonObject object ? object.name(index) : null;
    }

    public Json value() {
        return container.get(index);
    }

    public void set(Json value) {
        container.set(index, value);
    }

    /** Returns 1 for the root, and one more for each container around the value. */
    public int level() {
        return parent == null ? 1 : parent.level() + 1;
    }

    /** Returns the place that the same names and indexes lead to now, whatever has changed, or null if none. */
    public @Nullable Place again() {
        if (parent == null) {
            return this;
        }
        Place outer = parent.again();
        Json around = outer == null ? null : outer.value();
        if (name == null) {
            return around instanceof JsonArray array && index < array.size() ? new Place(outer, array, index) : null;
        }
        return around instanceof JsonObject object && object.find(name) >= 0
                ? new Place(outer, object, object.find(name))
                : null;
    }

    /** Leaves out the places that are inside another of them. */
    public static List<Place> outermost(List<Place> places) {
        if (places.size() < 2) {
            return places;
        }
        Set<Place> all = new HashSet<>(places);
        return places.stream().filter(place -> !place.isInside(all)).toList();
    }

    private boolean isInside(Set<Place> places) {
        return parent != null && (places.contains(parent) || parent.isInside(places));
    }

    /** Removes the values at places, of which none is the root. */
    public static void removeAll(List<Place> places) {
        Map<JsonArray, BitSet> elements = new HashMap<>();
        List<Place> members = new ArrayList<>();
        for (Place place : places) {
            if (place.container instanceof JsonArray array) {
                elements.computeIfAbsent(array, unused -> new BitSet()).set(place.index);
            } else {
                members.add(place);
            }
        }
        elements.forEach(JsonArray::removeAll);
        // The order decides that of the remaining members: words go first, and then numbers from the highest.
        members.sort(Comparator.comparingLong(Place::removalRank).thenComparing(Place::name));
        members.forEach(place -> ((JsonObject) place.container).remove(place.name()));
    }

    private long removalRank() {
        long number = Numbers.parse(Slice.of(name()), -1);
        return number < 0 ? Long.MIN_VALUE : -number;
    }

    private String name() {
        return Objects.requireNonNull(name);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Place place && container.equals(place.container) && index == place.index;
    }

    @Override
    public int hashCode() {
        return 31 * container.hashCode() + index;
    }
}
