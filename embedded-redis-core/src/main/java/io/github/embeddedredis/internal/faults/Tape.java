package io.github.embeddedredis.internal.faults;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The requests that one recording has seen. The loop adds to it, and any thread may read or wait. */
public final class Tape {
    /**
     * A request that owns its bytes, with its sender, database and time on the server's clock. The command is the one
     * that its first word named then, if any.
     */
    public record Entry(
            long clientId,
            int database,
            long millis,
            Request request,
            @Nullable CommandSpec command) {}

    // About what an argument takes on the heap beside its bytes.
    private static final int ARGUMENT_BYTES = 64;

    private final List<Entry> entries = new ArrayList<>();
    private final long limit;
    private long bytes;
    private boolean closed;

    /** The limit is in bytes. It keeps a recording that nobody closed from filling the host's heap. */
    public Tape(long limit) {
        this.limit = limit;
    }

    /** Returns false if the tape takes no more. */
    public synchronized boolean add(Entry entry) {
        if (closed) {
            return false;
        }
        for (int i = 0; i < entry.request().count(); i++) {
            bytes += ARGUMENT_BYTES + (long) entry.request().get(i).length();
        }
        if (bytes > limit) {
            entries.clear();
            closed = true;
        } else {
            entries.add(entry);
        }
        notifyAll();
        return !closed;
    }

    /** Returns the entries from an index on. If there are none, it waits up to this long for one, unless it is closed. */
    public synchronized List<Entry> from(int index, long waitNanos, MonotonicClock clock) throws InterruptedException {
        long start = clock.nanos();
        for (long left = waitNanos; left > 0 && !closed && entries.size() <= index; ) {
            TimeUnit.NANOSECONDS.timedWait(this, left);
            left = waitNanos - (clock.nanos() - start);
        }
        return from(index);
    }

    public synchronized List<Entry> from(int index) {
        if (bytes > limit) {
            throw new IllegalStateException(
                    "The recording outgrew its " + limit + " bytes of the heap, and was dropped");
        }
        return List.copyOf(entries.subList(index, entries.size()));
    }

    public synchronized void close() {
        closed = true;
        notifyAll();
    }
}
