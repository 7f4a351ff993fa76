package io.github.embeddedredis.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;

/** A client that keeps changing keys of every type, with commands whose effect depends on order, time or chance. */
public final class WriteLoad implements AutoCloseable {
    private static final List<String> COMMANDS = List.of(
            "INCR n@",
            "APPEND s@ #",
            "SET e@ # PX #",
            "SET l@ # EX 1000",
            "GETEX l@ PX 900000",
            "DEL s@",
            "RPUSH q@ # #",
            "LPOP q@",
            "BLMOVE q@ q@ LEFT RIGHT 0.001",
            "SADD t@ # # x#",
            "SPOP t@ 2",
            "HINCRBY h@ f@ #",
            "HINCRBYFLOAT h@ g 0.25",
            "ZINCRBY z@ # m@",
            "ZPOPMIN z@",
            "PFADD p@ #",
            "XADD x@ MAXLEN ~ 20 * f #",
            "XGROUP CREATE x@ g 0 MKSTREAM",
            "XREADGROUP GROUP g c COUNT 2 STREAMS x@ >",
            "SELECT @",
            "MULTI;INCR a;SELECT @;INCR b;EXEC",
            "PUBLISH c #",
            "EVAL redis.call('set',KEYS[1],redis.call('time')[2])redis.call('incr',KEYS[1]) 1 v@");

    private final AtomicLong done = new AtomicLong();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile boolean stopped;

    public WriteLoad(int port, long seed) {
        new Thread(
                        () -> {
                            Random random = new Random(seed);
                            Pattern blank = Pattern.compile("[@#]");
                            try (Wire wire = new Wire(port)) {
                                while (!stopped) {
                                    for (String command : COMMANDS.get(random.nextInt(COMMANDS.size()))
                                            .split(";")) {
                                        wire.call(blank.matcher(command)
                                                .replaceAll(found -> ""
                                                        + (1
                                                                + random.nextInt(
                                                                        found.group()
                                                                                        .equals("@")
                                                                                ? 3
                                                                                : 40)))
                                                .split(" "));
                                    }
                                    done.incrementAndGet();
                                }
                                ended.complete(null);
                            } catch (IOException | RuntimeException failure) {
                                ended.completeExceptionally(failure);
                            }
                        },
                        "write-load")
                .start();
    }

    public void awaitMore(int commands) {
        long goal = done.get() + commands;
        Servers.eventually(() -> assertThat(done.get()).isGreaterThanOrEqualTo(goal));
    }

    @Override
    public void close() {
        stopped = true;
        ended.join();
    }
}
