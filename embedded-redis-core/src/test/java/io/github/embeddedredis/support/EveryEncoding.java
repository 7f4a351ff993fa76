package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Reply;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A data set with every type in every encoding. */
public final class EveryEncoding {
    public static final String LIBRARY = "#!lua name=lib\nredis.register_function('one', function() return 1 end)";

    private static final String LONG = "0123456789".repeat(7);

    private EveryEncoding() {}

    /** Adds the data that Redis 7.0 can hold too. */
    public static void fillPortably(EmbeddedRedis redis) {
        run(redis, """
                MSET small 5 wide -70000 huge 9000000000 text hello compressed LONG raw LONGLONGLONGLONG
                PEXPIREAT text 4000000000000
                RPUSH list a 1 -5000 70000 9000000000 LONG
                CONFIG SET list-max-listpack-size 2 stream-node-max-entries 2
                RPUSH chunks a b c d e
                SADD integers 3 -70000 1
                SADD set b a 1
                SADD table LONG a
                ZADD zset 1 a 1 b 2.5 c -inf d
                ZADD tree 1 LONG 0.1 a inf b
                HSET hash b 1 a x
                HSET fields a LONG b 2
                XADD stream 1-5 a 1
                XADD stream 2-0 a 2
                XADD stream 3-0 b 3 c 4
                XADD stream 4-0 a 5
                XGROUP CREATE stream g 0
                XREADGROUP GROUP g reader COUNT 3 STREAMS stream >
                XDEL stream 1-5
                XGROUP CREATE empty g $ MKSTREAM
                SET other x
                MOVE other 3""");
        redis.call("FUNCTION", "LOAD", LIBRARY);
    }

    public static void fill(EmbeddedRedis redis) {
        fillPortably(redis);
        run(redis, """
                XGROUP CREATECONSUMER stream g idle
                JSON.SET document $ {"a":[1,-2.5,1e30,null,true],"b":{"text":"LONG"}}
                JSON.SET scalar $ 7
                HSET expiring a 1 b 2 c 3
                HPEXPIREAT expiring 4000000000000 FIELDS 2 c b
                HSET expiring-table a LONG b 2 c 3
                HPEXPIREAT expiring-table 4000000000000 FIELDS 1 a
                HPEXPIREAT expiring-table 4000000000500 FIELDS 1 b""");
    }

    /** Runs one command a line. */
    public static void run(EmbeddedRedis redis, String commands) {
        for (String line : commands.replace("LONG", LONG).lines().toList()) {
            List<String> words = Text.words(line);
            redis.call(words.get(0), words.subList(1, words.size()).toArray());
        }
    }

    /** Returns all that commands tell of each key of database zero. */
    public static Map<String, String> describe(EmbeddedRedis redis) throws IOException {
        Map<String, String> keys = new TreeMap<>();
        try (Wire wire = new Wire(redis.port())) {
            for (Reply name : redis.call("KEYS", "*").asList()) {
                String key = Slice.of(name.asBytes()).toString();
                String encoding = wire.call("OBJECT", "ENCODING", key);
                String content = switch (wire.call("TYPE", key).strip()) {
                    case "+string" -> wire.call("GET", key);
                    case "+list" -> wire.call("LRANGE", key, "0", "-1");
                    case "+set" -> wire.call("SMEMBERS", key);
                    case "+zset" -> wire.call("ZRANGE", key, "0", "-1", "WITHSCORES");
                    case "+hash" -> wire.call("HGETALL", key);
                    case "+ReJSON-RL" -> wire.call("JSON.GET", key);
                    default ->
                        wire.call("XINFO", "STREAM", key, "FULL", "COUNT", "0") + wire.call("XREVRANGE", key, "+", "-");
                };
                if (content.startsWith("-")) {
                    throw new AssertionError(key + ": " + content);
                }
                keys.put(
                        key,
                        encoding
                                + wire.call("PEXPIRETIME", key)
                                + wire.call("DEBUG", "DIGEST-VALUE", key)
                                + wire.call("HPEXPIRETIME", key, "FIELDS", "3", "a", "b", "c")
                                + (encoding.contains("hashtable") ? "" : content));
            }
        }
        return keys;
    }
}
