package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the arguments by which requests are routed: keys, and shard channels. It is used again for each request. */
public final class RoutedKeys {
    private static final int KEPT_KEYS = 1024;

    /** Where a command's keys are, unless that depends on its arguments. */
    private record Places(int first, int last, int step, boolean movable, boolean channels) {}

    private final Map<CommandSpec, Places> known = new HashMap<>();
    private final ArrayList<Slice> keys = new ArrayList<>();
    private boolean channels;

    /** Returns the first key of a request, or null if it has none. */
    public static @Nullable Slice first(CommandSpec command, Request request) {
        RoutedKeys routed = new RoutedKeys();
        routed.add(command, request);
        return routed.count() == 0 ? null : routed.get(0);
    }

    void clear() {
        boolean large = keys.size() > KEPT_KEYS;
        keys.clear();
        if (large) {
            keys.trimToSize();
        }
        channels = false;
    }

    void add(CommandSpec command, Request request) {
        Places places = known.computeIfAbsent(command, RoutedKeys::placesOf);
        channels |= places.channels();
        if (places.movable()) {
            List<Slice> arguments =
                    IntStream.range(0, request.count()).mapToObj(request::get).toList();
            CommandKeys.of(command, arguments).forEach(key -> keys.add(request.get(key.position())));
        } else if (places.first() > 0) {
            int last =
                    places.last() < 0 ? request.count() + places.last() : Math.min(places.last(), request.count() - 1);
            for (int at = places.first(); at <= last; at += places.step()) {
                keys.add(request.get(at));
            }
        }
    }

    private static Places placesOf(CommandSpec command) {
        List<Integer> range = command.keyRange();
        return new Places(
                range.get(0),
                range.get(1),
                Math.max(1, range.get(2)),
                command.flags().contains("movablekeys"),
                range.get(0) > 0 && command.flags().contains("pubsub"));
    }

    int count() {
        return keys.size();
    }

    Slice get(int index) {
        return keys.get(index);
    }

    boolean hasChannels() {
        return channels;
    }

    boolean hasDistinctKeys() {
        return keys.stream().anyMatch(key -> !key.equals(keys.get(0)));
    }
}
