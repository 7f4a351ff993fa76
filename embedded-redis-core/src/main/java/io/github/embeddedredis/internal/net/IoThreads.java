package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Threads;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Threads that help the loop with a batch of jobs, while it does nothing else. So a job may use whatever belongs to its
 * connection alone, without a lock. All take their jobs from one counter, and the loop never waits for a thread to wake.
 */
public final class IoThreads implements AutoCloseable {
    /** Work on one connection. It must not throw. */
    public interface Job {
        void run(Scratch scratch);
    }

    /** One thread's buffers. */
    public static final class Scratch {
        private final ByteBuffer transfer;
        private final byte[] kept;
        private int used;

        private Scratch(int transferBytes) {
            transfer = ByteBuffer.allocateDirect(transferBytes);
            kept = new byte[READS_KEPT * transferBytes];
        }

        /** Returns the empty buffer that goes to the kernel. */
        public ByteBuffer transfer() {
            return transfer.clear();
        }

        /** Whether it could {@link #keep} a full buffer. */
        public boolean hasRoom() {
            return kept.length - used >= transfer.capacity();
        }

        /** Moves what was read into the transfer buffer to where it stays until {@link IoThreads#forget}. */
        public void keep(Slice view) {
            int count = transfer.flip().remaining();
            transfer.get(kept, used, count);
            view.set(kept, used, count);
            used += count;
        }
    }

    private static final int READS_KEPT = 4;

    /** A thread that wakes late finds an old batch used up, and cannot take it for the next. */
    private record Batch(List<? extends Job> jobs, int size, AtomicInteger next, AtomicInteger done, Thread owner) {
        Batch(List<? extends Job> jobs) {
            this(jobs, jobs.size(), new AtomicInteger(), new AtomicInteger(), Thread.currentThread());
        }
    }

    private final List<Thread> threads = new ArrayList<>();
    private final List<Scratch> scratches = new ArrayList<>();
    private volatile Batch batch = new Batch(List.of());
    private volatile boolean closed;

    /** The count includes the loop's own thread. */
    public IoThreads(int count, int transferBytes) {
        scratches.add(new Scratch(transferBytes));
        for (int i = 1; i < count; i++) {
            Scratch scratch = new Scratch(transferBytes);
            Thread thread = new Thread(() -> serve(scratch), "embedded-redis-io-" + i);
            thread.setDaemon(true);
            scratches.add(scratch);
            threads.add(thread);
        }
        threads.forEach(Thread::start);
    }

    /** Returns when every job has run. The caller takes some of them itself, if it joins in. */
    public void run(List<? extends Job> jobs, boolean joinIn) {
        Batch current = new Batch(jobs);
        batch = current;
        for (int i = 0; i < Math.min(threads.size(), jobs.size() - (joinIn ? 1 : 0)); i++) {
            LockSupport.unpark(threads.get(i));
        }
        if (joinIn) {
            work(current, scratches.get(0));
        }
        while (current.done.get() < current.size) {
            LockSupport.park(this);
        }
    }

    /** Lets the next batch overwrite the bytes that jobs have kept. */
    public void forget() {
        for (int i = 0; i < scratches.size(); i++) {
            scratches.get(i).used = 0;
        }
    }

    private void serve(Scratch scratch) {
        while (!closed) {
            // An interrupt from the host is no order to stop, but would end every wait at once.
            Thread.interrupted();
            work(batch, scratch);
            LockSupport.park(this);
        }
    }

    private static void work(Batch batch, Scratch scratch) {
        while (batch.next.get() < batch.size) {
            int index = batch.next.getAndIncrement();
            if (index < batch.size) {
                try {
                    batch.jobs.get(index).run(scratch);
                } finally {
                    if (batch.done.incrementAndGet() == batch.size) {
                        LockSupport.unpark(batch.owner);
                    }
                }
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        threads.forEach(LockSupport::unpark);
        threads.forEach(Threads::join);
    }
}
