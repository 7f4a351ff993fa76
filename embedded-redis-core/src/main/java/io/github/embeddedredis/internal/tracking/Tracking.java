package io.github.embeddedredis.internal.tracking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells clients when a key that they may have cached has changed. Whatever it must forget for lack of room it invalidates
 * first, so a limit costs a cache its hits and never its truth.
 */
public final class Tracking {
    // About what a prefix takes on the heap besides its bytes.
    private static final int PREFIX_BYTES = 272;
    private static final int SPARE_IDS = 1024;

    private final Map<Long, Tracker> trackers = new LinkedHashMap<>();
    private final ReadKeys reads = new ReadKeys();
    private final Broadcasts broadcasts = new Broadcasts();
    // Empty for a command whose keys depend on its arguments.
    private final Map<CommandSpec, Optional<List<Integer>>> keyRanges = new HashMap<>();
    private final Setting maxKeys;
    private final long maxBytes;
    private @Nullable Client author;

    public Tracking(Config config, long heapBytes) {
        this.maxKeys = config.setting("tracking-table-max-keys");
        this.maxBytes = heapBytes / 32;
    }

    /** Returns a client's tracking, or null if it is off. */
    public @Nullable Tracker of(Client client) {
        return trackers.get(client.id());
    }

    /** Turns tracking on, or changes its options and adds prefixes. If it throws, nothing has changed. */
    public void start(
            Client client, Tracker.Mode mode, boolean noLoop, @Nullable Client redirect, List<Slice> prefixes) {
        Tracker tracker = Objects.requireNonNullElseGet(of(client), () -> new Tracker(client));
        client.reserve(prefixes.stream().mapToLong(Tracking::size).sum());
        Prefixes.checkDisjoint(tracker.prefixes(), prefixes);
        tracker.configure(mode, noLoop, redirect);
        trackers.put(client.id(), tracker);
        for (Slice prefix : mode == Tracker.Mode.BCAST && prefixes.isEmpty() ? List.of(Slice.empty()) : prefixes) {
            Slice kept = prefix.copy();
            if (tracker.prefixes().add(kept)) {
                broadcasts.follow(kept, tracker);
                client.hold(size(kept));
            }
        }
    }

    public void stop(Client client) {
        Tracker tracker = trackers.isEmpty() ? null : trackers.remove(client.id());
        if (tracker != null) {
            client.setCachingChoice(false);
            for (Slice prefix : tracker.prefixes()) {
                broadcasts.unfollow(prefix, tracker);
                client.hold(-size(prefix));
            }
        }
    }

    private static long size(Slice prefix) {
        return (long) PREFIX_BYTES + prefix.length();
    }

    /** Notes whose changes the next ones are. */
    public void commandBegins(Client client) {
        if (!trackers.isEmpty()) {
            author = client;
        }
    }

    /** Remembers the keys of a command that only reads, for the client that sent it or its script. */
    public void commandRan(Client reader, CommandSpec command, Request request) {
        Tracker tracker = trackers.isEmpty() ? null : of(reader);
        if (tracker == null
                || !tracker.wantsReads()
                || !command.flags().contains("readonly")
                || command.group().equals("scripting")) {
            return;
        }
        Optional<List<Integer>> range = keyRanges.computeIfAbsent(command, Tracking::fixedRange);
        if (range.isEmpty()) {
            List<Slice> arguments =
                    IntStream.range(0, request.count()).mapToObj(request::get).toList();
            CommandKeys.of(command, arguments).forEach(key -> remember(request.get(key.position()), reader));
            return;
        }
        int last = range.get().get(1);
        int end = Math.min(request.count(), last < 0 ? request.count() + last + 1 : last + 1);
        for (int i = range.get().get(0); i > 0 && i < end; i += range.get().get(2)) {
            remember(request.get(i), reader);
        }
    }

    private static Optional<List<Integer>> fixedRange(CommandSpec command) {
        return command.flags().contains("movablekeys") ? Optional.empty() : Optional.of(command.keyRange());
    }

    private void remember(Slice key, Client reader) {
        // The ids of clients that have left would pile up under a key that never changes.
        if (reads.readerCount(key) > 2 * trackers.size() + SPARE_IDS) {
            for (long id : reads.remove(key)) {
                if (trackers.containsKey(id)) {
                    reads.add(key, id);
                }
            }
        }
        reads.add(key, reader.id());
        while (reads.bytes() > maxBytes) {
            tellReaders(reads.oldest(), false);
        }
    }

    /** Applies {@code tracking-table-max-keys}. */
    public void limitKeys() {
        while (!trackers.isEmpty() && maxKeys.number() > 0 && reads.size() > maxKeys.number()) {
            tellReaders(reads.oldest(), false);
        }
    }

    /** Reports a change by the running command, or else by expiry or eviction. */
    public void keyChanged(Slice key, boolean byCommand) {
        tellReaders(key, true);
        if (broadcasts.size() > 0) {
            broadcasts.keyChanged(key, byCommand ? author : null);
            if (broadcasts.pendingBytes() > maxBytes) {
                broadcasts.send();
            }
        }
    }

    private void tellReaders(Slice key, boolean changed) {
        for (long id : reads.remove(key)) {
            Tracker tracker = trackers.get(id);
            if (tracker != null
                    && tracker.mode() != Tracker.Mode.BCAST
                    && !(changed && tracker.isNoLoop() && tracker.client().isRunning())) {
                tracker.invalidate(List.of(key));
            }
        }
    }

    /** Invalidates everything, whichever database was emptied. */
    public void flushed() {
        for (Tracker tracker : trackers.values()) {
            tracker.invalidate(null);
        }
        reads.clear();
    }

    public boolean hasBroadcasts() {
        return broadcasts.pendingBytes() > 0;
    }

    /** Sends what has changed under the prefixes since the last call. */
    public void broadcast() {
        if (hasBroadcasts()) {
            broadcasts.send();
        }
    }

    public int clientCount() {
        return trackers.size();
    }

    public int keyCount() {
        return reads.size();
    }

    /** Counts the pairs of a key and a client that has read it. */
    public long itemCount() {
        return reads.items();
    }

    public int prefixCount() {
        return broadcasts.size();
    }
}
