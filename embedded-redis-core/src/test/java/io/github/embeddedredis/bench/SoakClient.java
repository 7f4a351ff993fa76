package io.github.embeddedredis.bench;

import io.github.embeddedredis.differential.Traffic;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;

/** One thread's visits to a server: each connects, does some work, and leaves in one of many ways. */
final class SoakClient {
    private final Traffic traffic = new Traffic();
    private final SplittableRandom random;
    private final int port;

    SoakClient(int port, long seed) {
        this.port = port;
        random = new SplittableRandom(seed);
    }

    void visit() throws IOException {
        try (Wire wire = new Wire(port)) {
            wire.call("HELLO", Integer.toString(random.nextInt(2, 4)), "SETNAME", name());
            exchange(wire, random.nextBoolean() ? traffic.requests(random.nextLong()) : newKeys());
            leave(wire);
            if (random.nextBoolean()) {
                wire.vanish();
            }
        }
    }

    private static void exchange(Wire wire, List<String> requests) throws IOException {
        wire.write(String.join("", requests));
        for (String request : requests) {
            String reply = wire.read();
            if (reply.contains("internal error") || reply.contains("heap is exhausted")) {
                throw new IllegalStateException(request + " was answered with " + reply);
            }
        }
    }

    /** No name comes twice, so whatever the server forgets to drop adds up. */
    private List<String> newKeys() {
        String value = "v".repeat(random.nextInt(1, 400));
        String millis = Integer.toString(random.nextInt(1, 60_000));
        return random.ints(100, 0, 9)
                .mapToObj(kind -> switch (kind) {
                    case 0 -> Wire.encode("SET", name(), value);
                    case 1 -> Wire.encode("SET", name(), value, "PX", millis);
                    case 2 -> Wire.encode("RPUSH", name(), value, value);
                    case 3 -> Wire.encode("HSETEX", name(), "PX", millis, "FIELDS", "1", "f", value);
                    case 4 -> Wire.encode("ZADD", name(), "1", value);
                    case 5 -> Wire.encode("XGROUP", "CREATE", name(), name(), "$", "MKSTREAM");
                    case 6 -> Wire.encode("JSON.SET", name(), "$", "{\"a\":[\"" + value + "\"]}");
                    case 7 -> Wire.encode("EVAL", "return redis.call('sadd', KEYS[1], '" + name() + "')", "1", name());
                    default -> Wire.encode("PUBLISH", name(), value);
                })
                .toList();
    }

    private void leave(Wire wire) throws IOException {
        switch (random.nextInt(10)) {
            case 0 -> wire.call("QUIT");
            case 1 -> wire.write("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$900000\r\n" + "x".repeat(random.nextInt(200_000)));
            case 2 -> wire.send("BLPOP", name(), name(), "0");
            case 3 -> wire.send("XREAD", "BLOCK", "3600000", "STREAMS", name(), "$");
            case 4 -> wire.send("WATCH", name()).send("MULTI").call("SET", name(), "v");
            case 5 -> wire.send("SUBSCRIBE", name()).send("SSUBSCRIBE", name()).call("PSUBSCRIBE", "*", name());
            case 6 -> wire.send("CLIENT", "TRACKING", "ON").call("GET", name());
            case 7 -> wire.call("CLIENT", "TRACKING", "ON", "BCAST", "PREFIX", name());
            case 8 -> wire.call("MONITOR");
            default -> wire.write(Wire.encode("ECHO", "x".repeat(20_000)).repeat(10));
        }
    }

    private String name() {
        return "n:" + Long.toHexString(random.nextLong());
    }
}
