package io.github.embeddedredis.ae;

import static io.github.embeddedredis.ae.EventLoop.BARRIER;
import static io.github.embeddedredis.ae.EventLoop.NONE;
import static io.github.embeddedredis.ae.EventLoop.READABLE;
import static io.github.embeddedredis.ae.EventLoop.WRITABLE;

import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** The registered channels of a loop, and the rules by which their handlers are called. */
final class FileEvents {
    private static final int DIRECTIONS = READABLE | WRITABLE;

    private final IdentityHashMap<SelectableChannel, Event> events = new IdentityHashMap<>();
    private final Multiplexer multiplexer;
    private int setsize;
    private @Nullable Batch spare;

    FileEvents(Multiplexer multiplexer, int setsize) {
        this.multiplexer = multiplexer;
        this.setsize = setsize;
    }

    int setsize() {
        return setsize;
    }

    boolean resize(int size) {
        if (!fits(events.size(), size)) {
            return false;
        }
        setsize = size;
        return true;
    }

    /** Channels that were closed without being deleted give up their place only when it is needed. */
    private boolean fits(int wanted, int size) {
        int excess = wanted - size;
        for (Iterator<SelectableChannel> all = events.keySet().iterator(); excess > 0 && all.hasNext(); ) {
            if (!all.next().isOpen()) {
                all.remove();
                excess--;
            }
        }
        return excess <= 0;
    }

    boolean isEmpty() {
        return events.isEmpty();
    }

    void add(SelectableChannel channel, int mask, FileHandler handler, @Nullable Object attachment) throws IOException {
        Event event = events.get(channel);
        if (event == null) {
            if (!fits(events.size() + 1, setsize)) {
                throw new IllegalStateException("The event loop is full: its setsize is " + setsize);
            }
            event = new Event(channel, handler);
        }
        multiplexer.watch(channel, (event.mask | mask) & DIRECTIONS);
        events.put(channel, event);
        event.mask |= mask;
        event.attachment = attachment;
        if ((mask & READABLE) != 0) {
            event.reader = handler;
        }
        if ((mask & WRITABLE) != 0) {
            event.writer = handler;
        }
    }

    void remove(SelectableChannel channel, int mask) throws IOException {
        Event event = events.get(channel);
        if (event == null) {
            return;
        }
        event.mask &= ~((mask & WRITABLE) != 0 ? mask | BARRIER : mask);
        if ((event.mask & DIRECTIONS) == 0) {
            event.mask = NONE;
            events.remove(channel);
        }
        if (channel.isOpen()) {
            multiplexer.watch(channel, event.mask & DIRECTIONS);
        }
    }

    int mask(SelectableChannel channel) {
        Event event = events.get(channel);
        return event == null ? NONE : event.mask;
    }

    @Nullable
    Object attachment(SelectableChannel channel) {
        Event event = events.get(channel);
        return event == null ? null : event.attachment;
    }

    void clear() {
        events.clear();
    }

    /** Collects what is ready without running it. A handler that re-enters the loop gets a batch of its own. */
    Batch poll(long timeoutNanos) throws IOException {
        Batch batch = spare == null ? new Batch() : spare;
        spare = null;
        multiplexer.poll(timeoutNanos, batch);
        return batch;
    }

    /** The events of one poll. */
    final class Batch implements Multiplexer.Sink {
        private final ArrayDeque<Event> fired = new ArrayDeque<>();
        private int[] masks = new int[16];

        @Override
        public void ready(SelectableChannel channel, int mask) {
            Event event = events.get(channel);
            if (event != null) {
                if (fired.size() == masks.length) {
                    masks = Arrays.copyOf(masks, masks.length * 2);
                }
                masks[fired.size()] = mask;
                fired.add(event);
            }
        }

        int dispatch(EventLoop loop) {
            int handled = 0;
            for (int i = 0; !fired.isEmpty(); i++) {
                if (fired.remove().fire(loop, masks[i])) {
                    handled++;
                }
            }
            discard();
            return handled;
        }

        void discard() {
            fired.clear();
            spare = this;
        }
    }

    private static final class Event {
        final SelectableChannel channel;
        int mask;
        FileHandler reader;
        FileHandler writer;

        @Nullable
        Object attachment;

        Event(SelectableChannel channel, FileHandler handler) {
            this.channel = channel;
            this.reader = handler;
            this.writer = handler;
        }

        boolean fire(EventLoop loop, int ready) {
            int first = (mask & BARRIER) != 0 ? WRITABLE : READABLE;
            FileHandler ran = run(loop, first, ready, null);
            return run(loop, first ^ DIRECTIONS, ready, ran) != null || ran != null;
        }

        /** The mask is read anew for each direction, since an earlier handler may have removed it. */
        private @Nullable FileHandler run(EventLoop loop, int direction, int ready, @Nullable FileHandler alreadyRan) {
            FileHandler handler = direction == READABLE ? reader : writer;
            if ((mask & ready & direction) == 0 || handler == alreadyRan || !channel.isOpen() || loop.isClosed()) {
                return null;
            }
            try {
                handler.onReady(loop, channel, attachment, ready & mask);
            } catch (IOException | RuntimeException failure) {
                loop.report(failure);
            }
            return handler;
        }
    }
}
