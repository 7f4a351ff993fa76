package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.util.Threads;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** Does, in order, the calls that may wait long for the disk. It starts with the first of them. */
final class DiskThread {
    private final LinkedBlockingQueue<FutureTask<?>> work = new LinkedBlockingQueue<>();
    private final FutureTask<?> end = new FutureTask<>(() -> true);
    private @Nullable Thread thread;

    Future<?> sync(FileDescriptor file) {
        FutureTask<?> task = new FutureTask<>(() -> {
            file.sync();
            return true;
        });
        add(task);
        return task;
    }

    /** For a file whose content is safe or needless, so that a failure means nothing. */
    void closeLater(Closeable file) {
        add(new FutureTask<>(() -> {
            file.close();
            return true;
        }));
    }

    private void add(FutureTask<?> task) {
        if (thread == null) {
            Thread started = new Thread(this::run, "embedded-redis-aof");
            started.setDaemon(true);
            started.start();
            thread = started;
        }
        work.add(task);
    }

    private void run() {
        while (!end.isDone()) {
            try {
                work.take().run();
            } catch (InterruptedException ignored) {
                // An interrupt from the host is no order to stop.
            }
        }
    }

    /** Waits until all is done and the thread has ended. */
    void close() {
        if (thread != null) {
            work.add(end);
            Threads.join(thread);
            thread = null;
        }
    }
}
