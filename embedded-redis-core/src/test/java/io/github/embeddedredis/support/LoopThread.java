package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.stream.Stream;

/** Shows where a server is that answers nobody. */
public final class LoopThread {
    private LoopThread() {}

    public static Stream<StackTraceElement> stack(EmbeddedRedis redis) {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> thread.getKey().getName().equals("embedded-redis-" + redis.port()))
                .flatMap(thread -> Stream.of(thread.getValue()));
    }
}
