package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.net.IoThreads;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code io-threads}: the reads of one pass, and later its writes, are shared out among threads, as in Redis 6. Commands
 * still run one by one on the loop, in between.
 */
final class ThreadedIo {
    // With fewer jobs, the loop is done before another thread is awake.
    private static final int SMALLEST_BATCH = 4;

    private final IoThreads threads;
    private final Stats stats;
    private final boolean always;
    private final ArrayDeque<SocketClient> readable = new ArrayDeque<>();
    private final List<IoJob> jobs = new ArrayList<>();

    ThreadedIo(Config config, Stats stats) {
        this.threads = new IoThreads((int) config.setting("io-threads").number(), IoBuffers.SIZE);
        this.always = config.setting("io-threads-always").isYes();
        this.stats = stats;
    }

    void readLater(SocketClient client) {
        readable.add(client);
    }

    /** Reads for the clients that the last poll found ready, and runs their requests. */
    void read() {
        try {
            if (always || readable.size() >= SMALLEST_BATCH) {
                readable.forEach(client -> add(client.readJob()));
                share(Counter.THREADED_READS);
            }
            serveRest();
        } finally {
            readable.clear();
            jobs.clear();
            threads.forget();
        }
    }

    /** A slow script must call this too: what was read for the clients behind it is no longer there for a poll to find. */
    void serveRest() {
        while (!readable.isEmpty()) {
            readable.remove().readNow();
        }
    }

    /** Makes the first write of each. The ordinary flush that follows finds little or nothing left. */
    void write(Collection<SocketClient> clients) {
        if (!always && clients.size() < SMALLEST_BATCH) {
            return;
        }
        try {
            // Nothing may touch a client's replies until its write is booked, so those that failed are closed last.
            clients.forEach(client -> add(client.writeJob()));
            share(Counter.THREADED_WRITES);
            jobs.removeIf(job -> job.socket().written(job));
            jobs.forEach(job -> job.socket().lost());
        } finally {
            jobs.clear();
        }
    }

    private void add(@Nullable IoJob job) {
        if (job != null) {
            jobs.add(job);
        }
    }

    private void share(Counter counter) {
        if (!jobs.isEmpty()) {
            threads.run(jobs, !always);
            stats.add(counter, jobs.size());
        }
    }

    void close() {
        threads.close();
    }
}
