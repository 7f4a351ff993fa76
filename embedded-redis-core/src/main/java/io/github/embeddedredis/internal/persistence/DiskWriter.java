package io.github.embeddedredis.internal.persistence;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Threads;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** The thread of one save. It fills a draft beside the file, syncs it and renames it, or else removes it. */
final class DiskWriter implements SaveOutput {
    private static final int SYNC_BYTES = 4 << 20;
    // The JDK copies what it writes into a direct buffer of the same size.
    private static final int LARGEST_WRITE = 1 << 20;

    private final Path target;
    private final SnapshotFormat format;
    private final boolean syncOften;
    private final Thread thread = new Thread(this::run, "embedded-redis-save");
    private final ArrayDeque<byte[]> queue = new ArrayDeque<>();
    private long backlog;
    private boolean complete;
    private boolean cancelled;
    private volatile @Nullable IOException failure;
    private volatile boolean ended;

    private DiskWriter(Path target, SnapshotFormat format, boolean syncOften) {
        this.target = target;
        this.format = format;
        this.syncOften = syncOften;
        thread.setDaemon(true);
    }

    static DiskWriter start(Path target, SnapshotFormat format, Config config) {
        String syncOften = format.isAofBase() ? "aof-rewrite-incremental-fsync" : "rdb-save-incremental-fsync";
        DiskWriter writer =
                new DiskWriter(target, format, config.setting(syncOften).isYes());
        writer.thread.start();
        return writer;
    }

    @Override
    public synchronized void add(byte[] bytes) {
        if (!ended) {
            queue.add(bytes);
            backlog += bytes.length;
            notifyAll();
        }
    }

    @Override
    public synchronized void complete() {
        complete = true;
        notifyAll();
    }

    @Override
    public synchronized long backlog() {
        return backlog;
    }

    @Override
    public boolean hasEnded() {
        return ended;
    }

    @Override
    public @Nullable IOException failure() {
        return failure;
    }

    /** Waits until the draft is gone, unless it has already taken the file's place. */
    @Override
    public void cancel() {
        synchronized (this) {
            cancelled = true;
            notifyAll();
        }
        Threads.join(thread);
    }

    private void run() {
        try {
            save();
        } catch (IOException problem) {
            failure = problem;
        } catch (InterruptedException | RuntimeException | OutOfMemoryError fault) {
            failure = new IOException(fault);
        } finally {
            ended = true;
        }
    }

    /** The draft has a fixed name, so that one left by a crash is cleared by the next save. */
    private void save() throws IOException, InterruptedException {
        Path draft = target.resolveSibling("temp-" + target.getFileName());
        Files.deleteIfExists(draft);
        try {
            try (FileChannel file = FileChannel.open(draft, CREATE_NEW, READ, WRITE)) {
                SafeFiles.copyPermissions(target, draft);
                long synced = 0;
                for (byte[] bytes = next(); bytes != null; bytes = next()) {
                    write(file, bytes);
                    if (syncOften && file.position() - synced >= SYNC_BYTES) {
                        synced = file.position();
                        file.force(false);
                    }
                }
                format.finish(file);
                file.force(true);
            }
            checkWanted();
            SafeFiles.rename(draft, target);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private synchronized byte @Nullable [] next() throws IOException, InterruptedException {
        while (queue.isEmpty() && !complete && !cancelled) {
            wait();
        }
        checkWanted();
        byte[] bytes = queue.poll();
        backlog -= bytes == null ? 0 : bytes.length;
        return bytes;
    }

    private synchronized void checkWanted() throws IOException {
        if (cancelled) {
            throw new IOException("The save was cancelled");
        }
    }

    static void write(FileChannel file, byte[] bytes) throws IOException {
        for (int at = 0; at < bytes.length; ) {
            at += file.write(ByteBuffer.wrap(bytes, at, Math.min(LARGEST_WRITE, bytes.length - at)));
        }
    }
}
