package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.keyspace.Database;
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

    private final List<Consumer<Change>> listeners = new ArrayList<>();
    private final ArrayDeque<Change> pending = new ArrayDeque<>();
    private boolean delivering;

    public void add(Consumer<Change> listener) {
        listeners.add(listener);
    }

    public void remove(Consumer<Change> listener) {
        listeners.remove(listener);
    }

    public boolean hasPending() {
        return !pending.isEmpty();
    }

    void note(Database database, Slice key, KeyEvent event) {
        if (!listeners.isEmpty() && event != KeyEvent.NEW && event != KeyEvent.KEYMISS) {
            pending.add(new Change(database.index(), key.copy(), event.text()));
        }
    }

    /** Changes that the listeners make wait for the next delivery, so that no listener can hold the loop for ever. */
    void deliver() {
        if (delivering) {
            return;
        }
        delivering = true;
        try {
            for (int left = pending.size(); left > 0; left--) {
                Change change = pending.remove();
                for (Consumer<Change> listener : List.copyOf(listeners)) {
                    if (listeners.contains(listener)) {
                        listener.accept(change);
                    }
                }
            }
        } finally {
            delivering = false;
        }
    }
}
