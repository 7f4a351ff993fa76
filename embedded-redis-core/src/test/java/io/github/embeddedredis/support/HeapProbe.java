package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.ArrayList;
import java.util.List;

/**
 * A program that fills a server in one way after another. For each it prints the name, what the server's account grew
 * by, and what the heap grew by after a full collection.
 */
public final class HeapProbe {
    private static final String LARGE_ARRAYS = "large arrays";

    private final EmbeddedRedis redis;

    private HeapProbe(EmbeddedRedis redis) {
        this.redis = redis;
    }

    public static void main(String[] args) {
        // On a busy machine, the warning about a slow command would load the JDK's logging in the middle of a
        // measurement.
        try (EmbeddedRedis redis = Servers.frozen(EmbeddedRedis.builder().config("loglevel", "nothing"))) {
            HeapProbe probe = new HeapProbe(redis);
            // Classes that are loaded on first use would count as growth.
            probe.fill(1, 1, "set K 1", "setrange K 1100000 x", "object encoding K", "info");
            if (args.length > 0) {
                probe.measure(LARGE_ARRAYS, null, () -> probe.fill(12, 1, "setrange K 1100000 x"));
                return;
            }
            probe.strings();
            probe.collections();
            probe.streams();
            probe.documents();
            probe.scripts();
        }
        servers();
    }

    private void documents() {
        measure("small documents", "raw", 4000, 1, "json.set K $ {\"name\":\"Ada\",\"tags\":[1,2.5,true],\"more\":{}}");
        measure("a large object", "raw", 1, 10_000, "json.merge K $ {}", "json.set K E 1");
        measure("a long array", "raw", 1, 20_000, "json.set K $ [] nx", "json.arrappend K $ [1] I", "json.arrpop K");
    }

    private void strings() {
        measure("short strings", "embstr", 20_000, 1, "set K 0123456789abcdef0123456789abcdef");
        measure("expiring counters", "int", 20_000, 1, "set K 1 ex 100");
        measure("long strings", "raw", 2000, 1, "set K " + "x".repeat(1000));
        measure("appended strings", "raw", 1000, 20, "append K " + "x".repeat(50));
        measure("bitmaps", "raw", 5000, 1, "setbit K 1000 1");
        measure("sparse HyperLogLogs", "raw", 2000, 10, "pfadd K E");
        measure("dense HyperLogLogs", "raw", 100, 1, "pfadd K E", "pfdebug todense K");
    }

    private void collections() {
        measure("tiny lists", "listpack", 10_000, 1, "rpush K E");
        measure("packed lists", "listpack", 400, 100, "lpush K E");
        measure("a long list", "quicklist", 1, 50_000, "rpush K E");
        measure("a list of long elements", "quicklist", 1, 200, "rpush K " + "x".repeat(10_000));
        measure(
                "an edited list",
                "quicklist",
                1,
                20_000,
                "rpush K E a b",
                "lset K -200 " + "x".repeat(40),
                "lpop K",
                "lrem K -1 a");
        measure("tiny hashes", "listpack", 10_000, 1, "hset K E v");
        measure("packed hashes", "listpack", 400, 100, "hset K E v");
        measure("a large hash", "hashtable", 1, 20_000, "hset K E v");
        measure("a hash of rewritten values", "hashtable", 1, 4000, "hset K E v", "hset K E " + "x".repeat(300));
        measure("expiring packed hashes", "listpackex", 4000, 3, "hset K E v", "hexpire K 100 fields 1 E");
        measure("an expiring large hash", "hashtable", 1, 20_000, "hset K E v", "hexpire K 100 fields 1 E");
        measure("sets of integers", "intset", 1000, 40, "sadd K I");
        measure("packed sets", "listpack", 1000, 40, "sadd K E");
        measure("a large set", "hashtable", 1, 20_000, "sadd K E");
        measure("small tables", "hashtable", 4000, 1, "sadd K " + "x".repeat(70));
        measure("packed sorted sets", "listpack", 1000, 40, "zadd K I E");
        measure("a large sorted set", "skiplist", 1, 20_000, "zadd K I E");
        measure("small trees", "skiplist", 2000, 1, "zadd K 1 " + "x".repeat(70));
        measure("a thinned sorted set", "skiplist", () -> {
            fill(1, 60_000, "zadd K I E");
            redis.call("ZREMRANGEBYRANK", "key:0", 1000, 50_000);
        });
        measure("copies", "skiplist", () -> {
            fill(1, 5000, "zadd K I E", "rpush list E", "hset hash E v", "sadd set E", "xadd stream * f E");
            for (String key : List.of("key:0", "list", "hash", "set", "stream")) {
                redis.call("COPY", key, key, "DB", 1);
            }
        });
    }

    private void streams() {
        measure("tiny streams", "stream", 4000, 1, "xadd K * f E");
        measure("a long stream", "stream", 1, 40_000, "xadd K * f E");
        measure("a trimmed stream", "stream", 1, 40_000, "xadd K maxlen 20000 * f E");
        measure("groups", "stream", 1, 4000, "xgroup create K E 0 mkstream", "xgroup createconsumer K E E");
        measure("pending entries", "stream", () -> {
            fill(1, 20_000, "xadd K I-1 f E");
            fill(1, 1, "xgroup create K g 0", "xreadgroup group g gone count 4000 streams K >");
            fill(1, 1, "xreadgroup group g c streams K >", "xgroup delconsumer K g gone");
            fill(1, 8000, "xack K g I-1");
        });
    }

    private void scripts() {
        String body = "local n = redis.call('incr', KEYS[1]) if n > %d then return {n, 'over'} end return n";
        measure("scripts", null, () -> {
            for (int i = 0; i < 1000; i++) {
                redis.call("SCRIPT", "LOAD", body.formatted(i));
            }
        });
        measure("functions", null, () -> {
            for (int i = 0; i < 500; i++) {
                String code =
                        "#!lua name=l%d\nlocal t = {1, 2, 3} redis.register_function('f%d', function(KEYS) t[1] = 0 %s end)";
                redis.call("FUNCTION", "LOAD", code.formatted(i, i, body.formatted(i)));
            }
        });
    }

    private static void servers() {
        List<EmbeddedRedis> servers = new ArrayList<>();
        long before = heap();
        long counted = 0;
        for (int i = 0; i < 10; i++) {
            EmbeddedRedis server = EmbeddedRedis.start();
            servers.add(server);
            try (Wire wire = new Wire(server.port())) {
                wire.call("PING");
                counted += Servers.count(server, "used_memory");
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
        System.out.println("empty servers:" + counted + ":" + (heap() - before));
        servers.forEach(EmbeddedRedis::close);
    }

    private void measure(String name, String encoding, int keys, int elements, String... commands) {
        measure(name, encoding, () -> fill(keys, elements, commands));
    }

    private void measure(String name, String encoding, Runnable fill) {
        redis.call("FLUSHALL");
        redis.call("SCRIPT", "FLUSH");
        redis.call("FUNCTION", "FLUSH");
        // Loads Lua's classes, and lets go of the previous run's last values.
        redis.call("EVAL", "return redis.call('ping')", 0);
        long counted = Servers.count(redis, "used_memory");
        long before = heap();
        fill.run();
        if (encoding != null
                && !encoding.equals(redis.call("OBJECT", "ENCODING", "key:0").asString())) {
            throw new AssertionError(name + " are not encoded as " + encoding);
        }
        System.out.println(name + ":" + (Servers.count(redis, "used_memory") - counted) + ":" + (heap() - before));
    }

    /** In the commands, K is each key, and E and I are each element as a word and as a number. */
    private void fill(int keys, int elements, String... commands) {
        List<Object> arguments = new ArrayList<>(List.of("""
                for k = 0, ARGV[1] - 1 do for e = 1, ARGV[2] do
                  local names = {K = 'key:' .. k, E = 'element:' .. e, I = e, ['I-1'] = e .. '-1'}
                  for c = 3, #ARGV do
                    local words = {}
                    for word in ARGV[c]:gmatch('%S+') do words[#words + 1] = names[word] or word end
                    redis.pcall(unpack(words))
                  end
                end end""", 0, keys, elements));
        arguments.addAll(List.of(commands));
        redis.call("EVAL", arguments.toArray());
    }

    /** Returns the bytes that are alive after a full collection. */
    public static long heap() {
        System.gc();
        // What is in use now would include the whole buffer that any thread has taken for its allocations since.
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
