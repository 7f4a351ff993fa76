package io.github.embeddedredis.bench;

import com.sun.management.UnixOperatingSystemMXBean;
import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.support.HeapProbe;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.ToLongFunction;

/**
 * Keeps a server under mixed load, and fails if its heap, threads or descriptors grow. It takes a directory and a number of
 * minutes. It is no test; docs/performance.md says how to run it.
 */
public final class Soak {
    private static final int CLIENTS = 4;
    // By then the data have reached maxmemory, the first deadlines have come, and the code is loaded.
    private static final int SETTLED_MINUTE = 3;
    // The mix of keys within maxmemory changes by chance.
    private static final double HEAP_TOLERANCE = 1.05;

    private record Usage(long heap, int threads, long descriptors) {
        static Usage median(List<Usage> all) {
            return new Usage(
                    median(all, Usage::heap), (int) median(all, Usage::threads), median(all, Usage::descriptors));
        }

        private static long median(List<Usage> all, ToLongFunction<Usage> figure) {
            return all.stream().mapToLong(figure).sorted().toArray()[all.size() / 2];
        }

        static Usage now() {
            return new Usage(
                    HeapProbe.heap(),
                    ManagementFactory.getThreadMXBean().getThreadCount(),
                    ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                            .getOpenFileDescriptorCount());
        }
    }

    private Soak() {}

    public static void main(String[] args) throws Exception {
        int minutes = Integer.parseInt(args[1]);
        if (minutes <= SETTLED_MINUTE) {
            throw new IllegalArgumentException("A soak takes more than " + SETTLED_MINUTE + " minutes");
        }
        List<Usage> usages = new ArrayList<>();
        ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
        try (EmbeddedRedis redis = start(Path.of(args[0]))) {
            for (int minute = 1; minute <= minutes; minute++) {
                load(redis, threads, minute);
                usages.add(Usage.now());
                System.out.println("minute " + minute + ": " + usages.get(minute - 1));
            }
            for (String counter : List.of(
                    "total_commands_processed",
                    "total_connections_received",
                    "evicted_keys",
                    "expired_keys",
                    "rdb_saves",
                    "aof_rewrites")) {
                long count = Servers.count(redis, counter);
                System.out.println(counter + ": " + count);
                require(count > 0, "The load did not reach " + counter);
            }
        } finally {
            threads.shutdownNow();
        }
        List<Usage> steady = usages.subList(SETTLED_MINUTE - 1, minutes);
        Usage settled = Usage.median(steady.subList(0, steady.size() / 2));
        Usage last = Usage.median(steady.subList(steady.size() / 2, steady.size()));
        System.out.println("medians of the halves: " + settled + ", " + last);
        require(
                last.heap() <= settled.heap() * HEAP_TOLERANCE
                        && last.threads() <= settled.threads()
                        && last.descriptors() <= settled.descriptors(),
                "It grew from " + settled + " to " + last);
    }

    private static EmbeddedRedis start(Path directory) {
        return EmbeddedRedis.builder()
                .dir(directory)
                .config("save", "")
                .config("appendonly", "yes")
                .config("auto-aof-rewrite-percentage", "0")
                .config("maxmemory", "24mb")
                .config("maxmemory-policy", "allkeys-random")
                .config("tracking-table-max-keys", "1000")
                .config("notify-keyspace-events", "KEA")
                .config("loglevel", "nothing")
                .start();
    }

    /** Runs the clients for a minute, and waits until they and the saves have ended. */
    private static void load(EmbeddedRedis redis, ExecutorService threads, int minute) throws Exception {
        Instant end = Instant.now().plusSeconds(60);
        List<Future<?>> clients = new ArrayList<>();
        for (int i = 0; i < CLIENTS; i++) {
            SoakClient client = new SoakClient(redis.port(), (long) minute * CLIENTS + i);
            clients.add(threads.submit(() -> {
                while (Instant.now().isBefore(end)) {
                    client.visit();
                }
                return null;
            }));
        }
        try (Wire admin = new Wire(redis.port())) {
            for (int turn = 0; Instant.now().isBefore(end); turn++) {
                save(redis, admin, turn % 2 == 0 ? "BGSAVE" : "BGREWRITEAOF");
            }
        }
        for (Future<?> client : clients) {
            client.get();
        }
        Thread.sleep(2000);
    }

    private static void save(EmbeddedRedis redis, Wire admin, String command) throws IOException, InterruptedException {
        String reply = admin.call(command);
        require(reply.startsWith("+"), command + " was answered with " + reply);
        do {
            Thread.sleep(5000);
        } while (Servers.count(redis, "rdb_bgsave_in_progress") + Servers.count(redis, "aof_rewrite_in_progress") > 0);
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }
}
