package io.github.embeddedredis.ae;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectableChannel;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A reactor that runs file events, time events and tasks on one thread.
 *
 * <p>An echo server that reports its traffic every second:
 *
 * <pre>{@code
 * try (EventLoop loop = new EventLoop(1024);
 *         ServerSocketChannel listener = ServerSocketChannel.open()) {
 *     listener.bind(new InetSocketAddress("127.0.0.1", 7007)).configureBlocking(false);
 *     AtomicLong echoed = new AtomicLong();
 *
 *     FileHandler echo = new FileHandler() {
 *         public void onReady(EventLoop loop, SelectableChannel channel, Object attachment, int mask)
 *                 throws IOException {
 *             SocketChannel socket = (SocketChannel) channel;
 *             ByteBuffer buffer = (ByteBuffer) attachment;
 *             loop.deleteFileEvent(socket, EventLoop.READABLE | EventLoop.WRITABLE);
 *             try {
 *                 if (buffer.position() == 0 && socket.read(buffer) < 0) {
 *                     throw new EOFException();
 *                 }
 *                 echoed.addAndGet(socket.write(buffer.flip()));
 *                 // Read again only when all has gone back; until then, wait for room in the socket.
 *                 int next = buffer.hasRemaining() ? EventLoop.WRITABLE : EventLoop.READABLE;
 *                 loop.createFileEvent(socket, next, this, buffer.compact());
 *             } catch (IOException gone) {
 *                 socket.close();
 *             }
 *         }
 *     };
 *     loop.createFileEvent(listener, EventLoop.READABLE, (l, channel, attachment, mask) -> {
 *         SocketChannel socket = listener.accept();
 *         if (socket != null) {
 *             l.createFileEvent(socket.configureBlocking(false), EventLoop.READABLE, echo, ByteBuffer.allocate(4096));
 *         }
 *     }, null);
 *     loop.createTimeEvent(1000, (l, id, attachment) -> {
 *         System.out.println(echoed + " bytes echoed");
 *         return 1000;
 *     }, null, null);
 *
 *     loop.run();
 * }
 * }</pre>
 *
 * <p><b>One pass</b> calls the before-sleep hook, polls for no longer than the nearest timer allows, calls the
 * after-sleep hook, dispatches the ready channels in order, runs the waiting tasks, and runs the timers that are due.
 * Nothing is pre-empted, so a timer may be late but is never early. A handler may call {@link #processEvents} to keep
 * the loop alive during long work.
 *
 * <p><b>Dispatch.</b> Read comes before write, and {@link #BARRIER} reverses that. A handler registered for both
 * directions runs once. An event that an earlier handler removed does not fire. An error or hang-up fires both
 * directions.
 *
 * <p><b>Threads.</b> {@link #execute} and {@link #stop} may be called from any thread. Everything else belongs to one
 * thread at a time: the one that drives the loop, or any one while nobody does.
 */
public final class EventLoop implements Executor, AutoCloseable {
    /** The empty mask. */
    public static final int NONE = 0;

    /** Mask: there are bytes to read or a connection to accept. */
    public static final int READABLE = 1;

    /** Mask: there is room to write, or a connection attempt has ended. */
    public static final int WRITABLE = 2;

    /** Mask: call the write handler before the read handler, so that no reply leaves in the pass that produced it. */
    public static final int BARRIER = 4;

    /** Flag: dispatch file events. */
    public static final int FILE_EVENTS = 1;

    /** Flag: run time events. */
    public static final int TIME_EVENTS = 2;

    /** Flag: both kinds of event. */
    public static final int ALL_EVENTS = FILE_EVENTS | TIME_EVENTS;

    /** Flag: handle what is ready now, and do not wait. */
    public static final int DONT_WAIT = 4;

    /** Flag: call the before-sleep hook. */
    public static final int CALL_BEFORE_SLEEP = 8;

    /** Flag: call the after-sleep hook. */
    public static final int CALL_AFTER_SLEEP = 16;

    /** What a {@link TimeHandler} returns to end its event. */
    public static final long NO_MORE = -1;

    private final Multiplexer multiplexer;
    private final FileEvents files;
    private final TimeEvents timers;
    private final TaskQueue tasks;
    private @Nullable Runnable beforeSleep;
    private @Nullable Runnable afterSleep;
    private @Nullable Consumer<? super Exception> errorHandler;
    private boolean dontWait;
    private boolean closed;
    private volatile boolean stopRequested;

    /**
     * Creates a loop on the JDK's selector and the system's monotonic clock.
     *
     * @param setsize how many channels the loop takes
     * @throws IOException if the selector cannot be opened
     */
    public EventLoop(int setsize) throws IOException {
        this(checkSetsize(setsize), Multiplexer.open(), MonotonicClock.system());
    }

    /**
     * Creates a loop on the given parts.
     *
     * @param setsize how many channels the loop takes
     * @param multiplexer the source of readiness, which the loop will close
     * @param clock the time source of the timers
     */
    public EventLoop(int setsize, Multiplexer multiplexer, MonotonicClock clock) {
        this.multiplexer = Objects.requireNonNull(multiplexer, "multiplexer");
        this.files = new FileEvents(multiplexer, checkSetsize(setsize));
        this.timers = new TimeEvents(Objects.requireNonNull(clock, "clock"));
        this.tasks = new TaskQueue(multiplexer);
    }

    /**
     * Adds directions to a channel's file event. Directions that are not in the mask keep their handler.
     *
     * @param channel a non-blocking channel, which stays the caller's to close
     * @param mask {@link #READABLE}, {@link #WRITABLE} or both, optionally with {@link #BARRIER}
     * @param handler the handler for the directions in the mask
     * @param attachment passed to both of the channel's handlers; it replaces the earlier one
     * @throws IllegalStateException if the loop already holds {@link #setsize()} channels, or is closed
     * @throws IOException if the channel is closed
     */
    public void createFileEvent(SelectableChannel channel, int mask, FileHandler handler, @Nullable Object attachment)
            throws IOException {
        checkOpen();
        if ((mask & (READABLE | WRITABLE)) == 0 || (mask & ~(READABLE | WRITABLE | BARRIER)) != 0) {
            throw new IllegalArgumentException("A mask needs READABLE or WRITABLE, and may add BARRIER: " + mask);
        }
        files.add(channel, mask, Objects.requireNonNull(handler, "handler"), attachment);
    }

    /**
     * Removes directions from a channel's file event. Removing {@link #WRITABLE} also clears {@link #BARRIER}.
     *
     * @param channel the channel; nothing happens if it is not registered
     * @param mask what to remove
     */
    public void deleteFileEvent(SelectableChannel channel, int mask) {
        try {
            files.remove(channel, mask);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Returns the mask that is registered for a channel, or {@link #NONE}. */
    public int fileEvents(SelectableChannel channel) {
        return files.mask(channel);
    }

    /** Returns the attachment that is registered for a channel, or null. */
    public @Nullable Object attachment(SelectableChannel channel) {
        return files.attachment(channel);
    }

    /**
     * Creates a timer. One that is created during a pass does not run in that pass.
     *
     * @param delayMillis the time until its first run
     * @param handler what to run; the event ends if it throws
     * @param attachment passed to the handler and the finalizer
     * @param finalizer called once when the event has ended, if not null
     * @return the event's id, which is greater than all earlier ones
     */
    public long createTimeEvent(
            long delayMillis, TimeHandler handler, @Nullable Object attachment, @Nullable TimeFinalizer finalizer) {
        checkOpen();
        if (delayMillis < 0) {
            throw new IllegalArgumentException("A delay cannot be negative: " + delayMillis);
        }
        return timers.add(delayMillis, Objects.requireNonNull(handler, "handler"), attachment, finalizer);
    }

    /**
     * Deletes a timer. It will not run again, and its finalizer runs when time events are next processed. A handler may
     * delete any event, its own included.
     *
     * @param id what {@link #createTimeEvent} returned
     * @return false if there is no such event
     */
    public boolean deleteTimeEvent(long id) {
        return timers.delete(id);
    }

    /**
     * Runs a task on the loop's thread, and wakes the loop for it. Tasks run in the order in which they were given, in
     * every kind of pass, and at the latest in {@link #close()}. This may be called from any thread.
     *
     * @throws java.util.concurrent.RejectedExecutionException if the loop is closed
     */
    @Override
    public void execute(Runnable task) {
        tasks.add(Objects.requireNonNull(task, "task"));
    }

    /**
     * Makes one pass. The wait ends when a channel is ready, even if the flags leave its event for a later pass.
     *
     * @param flags {@link #FILE_EVENTS}, {@link #TIME_EVENTS} or both, with any of {@link #DONT_WAIT},
     *     {@link #CALL_BEFORE_SLEEP} and {@link #CALL_AFTER_SLEEP}
     * @return the number of file events and time events that were handled
     * @throws UncheckedIOException if polling fails
     */
    public int processEvents(int flags) {
        checkOpen();
        if ((flags & ALL_EVENTS) == 0) {
            return 0;
        }
        long mark = timers.mark();
        if ((flags & CALL_BEFORE_SLEEP) != 0 && beforeSleep != null) {
            runGuarded(beforeSleep);
        }
        if (closed) {
            return 0;
        }
        FileEvents.Batch ready;
        try {
            ready = files.poll(timeout(flags));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        if ((flags & CALL_AFTER_SLEEP) != 0 && afterSleep != null) {
            runGuarded(afterSleep);
        }
        int handled = 0;
        if ((flags & FILE_EVENTS) != 0) {
            handled += ready.dispatch(this);
        } else {
            ready.discard();
        }
        tasks.run(this);
        if ((flags & TIME_EVENTS) != 0) {
            handled += timers.runDue(this, mark);
        }
        return handled;
    }

    private long timeout(int flags) {
        if ((flags & DONT_WAIT) != 0 || dontWait || stopRequested || !tasks.isEmpty()) {
            return 0;
        }
        if ((flags & TIME_EVENTS) == 0) {
            return files.isEmpty() ? 0 : Multiplexer.FOREVER;
        }
        return timers.nanosUntilNext();
    }

    /**
     * Makes passes over all events, with both hooks, until {@link #stop()} or {@link #close()} is called or the thread
     * is interrupted. A stopped loop can be run again.
     */
    public void run() {
        checkOpen();
        try {
            while (!stopRequested && !closed && !Thread.currentThread().isInterrupted()) {
                processEvents(ALL_EVENTS | CALL_BEFORE_SLEEP | CALL_AFTER_SLEEP);
            }
        } finally {
            stopRequested = false;
        }
    }

    /**
     * Makes {@link #run()} return after the current pass, or at once if it has yet to be called. This may be called from
     * any thread.
     */
    public void stop() {
        stopRequested = true;
        tasks.wakeup();
    }

    /** Sets what runs before each poll, or removes it. */
    public void setBeforeSleep(@Nullable Runnable hook) {
        beforeSleep = hook;
    }

    /** Sets what runs after each poll and before any handler, or removes it. */
    public void setAfterSleep(@Nullable Runnable hook) {
        afterSleep = hook;
    }

    /** While true, no poll waits. The before-sleep hook can set it for the poll that follows. */
    public void setDontWait(boolean dontWait) {
        this.dontWait = dontWait;
    }

    /**
     * Sets who hears of an exception from a handler, hook, finalizer or task. The pass goes on after it. By default,
     * and after null, the exception is logged through {@link System.Logger}.
     */
    public void setErrorHandler(@Nullable Consumer<? super Exception> handler) {
        errorHandler = handler;
    }

    /** Returns how many channels the loop takes. */
    public int setsize() {
        return files.setsize();
    }

    /**
     * Changes how many channels the loop takes.
     *
     * @param setsize the new capacity
     * @return false, with nothing changed, if more channels than that are registered
     */
    public boolean resize(int setsize) {
        return files.resize(checkSetsize(setsize));
    }

    /** Returns the multiplexer's name, such as {@code epoll}. */
    public String multiplexerName() {
        return multiplexer.name();
    }

    /**
     * Runs the tasks that still wait and the finalizers of all timers, and closes the multiplexer. Registered channels
     * stay open. To end a loop from another thread, call {@link #stop()} and wait for {@link #run()} to return first.
     */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        tasks.refuseMore();
        tasks.run(this);
        closed = true;
        timers.close(this);
        files.clear();
        try {
            multiplexer.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    boolean isClosed() {
        return closed;
    }

    void runGuarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException failure) {
            report(failure);
        }
    }

    void report(Exception failure) {
        if (errorHandler != null) {
            errorHandler.accept(failure);
        } else {
            System.getLogger(EventLoop.class.getName()).log(System.Logger.Level.ERROR, "A handler failed", failure);
        }
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException("The event loop is closed");
        }
    }

    private static int checkSetsize(int setsize) {
        if (setsize < 1) {
            throw new IllegalArgumentException("setsize must be positive: " + setsize);
        }
        return setsize;
    }
}
