package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Those in Java who hear of changes to keys. They hear once the command has ended, so that they may run commands of their
 * own.
 */
public final class KeyListeners {
    /** A change, with the name that its keyspace notification has. */
    public record Change(int database, Slice key, String event) {}

    // About what a change takes on the heap beside its key.
    private static final int CHANGE_BYTES = 96;
    // A listener that answers each of its own changes with several would otherwise multiply them without end.
    private static final int RUNAWAY_GENERATION = 4;
    private static final int RUNAWAY_BACKLOG = 10_000;

    private final List<Consumer<Change>> listeners = new ArrayList<>();
    private final ArrayDeque<Untold> pending = new ArrayDeque<>();
    private final long limit;
    private final Log log;
    private long bytes;
    private int generation;
    private boolean delivering;
    private boolean warned;
    private boolean muted;

    /** The generation is zero for a client's change, and one more for each listener that has led to it. */
    private record Untold(Change change, int generation) {}

    /** The limit is the bytes that the changes may take while they wait. */
    public KeyListeners(long limit, Log log) {
        this.limit = limit;
        this.log = log;
    }

    public void add(Consumer<Change> listener) {
        listeners.add(listener);
    }

    public void remove(Consumer<Change> listener) {
        listeners.remove(listener);
    }

    void setMuted(boolean muted) {
        this.muted = muted;
    }

    public boolean hasPending() {
        return !pending.isEmpty();
    }

    void note(Database database, Slice key, KeyEvent event) {
        if (listeners.isEmpty() || muted || event == KeyEvent.NEW || event == KeyEvent.KEYMISS) {
            return;
        }
        boolean runaway = generation == RUNAWAY_GENERATION && pending.size() >= RUNAWAY_BACKLOG;
        if (!runaway && bytes + size(key) <= limit) {
            bytes += size(key);
            pending.add(new Untold(new Change(database.index(), key.copy(), event.text()), generation));
        } else if (!warned) {
            warned = true;
            log.warning("Key listeners miss changes, since " + pending.size() + " are already waiting for them");
        }
    }

    /** Returns the place to which {@link #rewind} goes back. No delivery may come between the two. */
    public int mark() {
        return pending.size();
    }

    /** Forgets the changes that have been taken back. */
    public void rewind(int mark) {
        while (pending.size() > mark) {
            bytes -= size(pending.removeLast().change().key());
        }
    }

    private static long size(Slice key) {
        return CHANGE_BYTES + (long) key.length();
    }

    /** Changes that the listeners make wait for the next delivery, so that no listener can hold the loop for ever. */
    void deliver() {
        if (delivering) {
            return;
        }
        delivering = true;
        try {
            for (int left = pending.size(); left > 0; left--) {
                Untold untold = pending.remove();
                Change change = untold.change();
                bytes -= size(change.key());
                generation = Math.min(untold.generation() + 1, RUNAWAY_GENERATION);
                for (Consumer<Change> listener : List.copyOf(listeners)) {
                    if (listeners.contains(listener)) {
                        listener.accept(change);
                    }
                }
            }
        } finally {
            delivering = false;
            generation = 0;
            warned &= hasPending();
        }
    }
}
