package io.github.embeddedredis.ae;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The timers of a loop, in a heap by deadline. Deleting only marks an event, so a handler may delete any of them. An
 * event is out of the heap while its handler runs, so re-entering the loop cannot run it twice.
 */
final class TimeEvents {
    // About 73 years. Sums of it cannot overflow, so Long.MAX_VALUE is a usable delay.
    private static final long LONGEST_DELAY_NANOS = Long.MAX_VALUE / 4;

    private final PriorityQueue<Event> heap = new PriorityQueue<>();
    private final Map<Long, Event> live = new HashMap<>();
    private final ArrayDeque<Event> ended = new ArrayDeque<>();
    private final MonotonicClock clock;
    private final long origin;
    private long nextId;
    private long nextTicket;

    TimeEvents(MonotonicClock clock) {
        this.clock = clock;
        this.origin = clock.nanos();
    }

    long add(long delayMillis, TimeHandler handler, @Nullable Object attachment, @Nullable TimeFinalizer finalizer) {
        Event event = new Event(nextId++, handler, attachment, finalizer);
        live.put(event.id, event);
        schedule(event, delayMillis);
        return event.id;
    }

    boolean delete(long id) {
        Event event = live.remove(id);
        if (event == null) {
            return false;
        }
        event.deleted = true;
        if (!event.running) {
            ended.add(event);
        }
        if (heap.size() > 2 * live.size() + 64) {
            heap.removeIf(candidate -> candidate.deleted);
        }
        return true;
    }

    /** Marks the start of a pass: what is scheduled from here on waits for the next one. */
    long mark() {
        return nextTicket;
    }

    /** Returns the time until there is something to do, or {@link Multiplexer#FOREVER}. */
    long nanosUntilNext() {
        if (!ended.isEmpty()) {
            return 0;
        }
        Event next = earliest();
        return next == null ? Multiplexer.FOREVER : Math.max(0, next.deadline - now());
    }

    int runDue(EventLoop loop, long mark) {
        int ran = 0;
        long now = now();
        for (Event event = earliest(); event != null && event.deadline <= now; event = earliest()) {
            if (event.ticket >= mark) {
                // Scheduled during this pass. Whatever stands behind it fell due during the pass too.
                break;
            }
            heap.remove();
            run(loop, event);
            ran++;
        }
        finalizeEnded(loop);
        return ran;
    }

    void close(EventLoop loop) {
        for (long id : new TreeSet<>(live.keySet())) {
            delete(id);
        }
        heap.clear();
        finalizeEnded(loop);
    }

    private void run(EventLoop loop, Event event) {
        long delay = EventLoop.NO_MORE;
        event.running = true;
        try {
            delay = event.handler.onTime(loop, event.id, event.attachment);
        } catch (RuntimeException failure) {
            loop.report(failure);
        } finally {
            event.running = false;
            if (event.deleted || delay < 0) {
                live.remove(event.id);
                ended.add(event);
            } else {
                schedule(event, delay);
            }
        }
    }

    private void finalizeEnded(EventLoop loop) {
        for (Event event = ended.poll(); event != null; event = ended.poll()) {
            if (event.finalizer != null) {
                try {
                    event.finalizer.onFinalize(loop, event.attachment);
                } catch (RuntimeException failure) {
                    loop.report(failure);
                }
            }
        }
    }

    private void schedule(Event event, long delayMillis) {
        event.deadline = now() + Math.min(TimeUnit.MILLISECONDS.toNanos(delayMillis), LONGEST_DELAY_NANOS);
        event.ticket = nextTicket++;
        heap.add(event);
    }

    private @Nullable Event earliest() {
        Event event = heap.peek();
        while (event != null && event.deleted) {
            heap.remove();
            event = heap.peek();
        }
        return event;
    }

    private long now() {
        return clock.nanos() - origin;
    }

    private static final class Event implements Comparable<Event> {
        final long id;
        final TimeHandler handler;
        final @Nullable Object attachment;
        final @Nullable TimeFinalizer finalizer;
        long deadline;
        long ticket;
        boolean running;
        boolean deleted;

        Event(long id, TimeHandler handler, @Nullable Object attachment, @Nullable TimeFinalizer finalizer) {
            this.id = id;
            this.handler = handler;
            this.attachment = attachment;
            this.finalizer = finalizer;
        }

        @Override
        public int compareTo(Event other) {
            return deadline != other.deadline
                    ? Long.compare(deadline, other.deadline)
                    : Long.compare(ticket, other.ticket);
        }
    }
}
