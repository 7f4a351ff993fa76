package com.example.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The whole path of a request, over a socket. The client allocates nothing, so what JMH's {@code -prof gc} finds is the
 * server's.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 4, time = 1)
public class RoundTrips {
    private static final int KEYS = 100_000;
    private static final int REQUESTS = 1024;
    private static final String VALUE = "x".repeat(32);

    @Param({"GET", "SET"})
    public String command = "";

    @Param({"1", "128"})
    public int pipeline;

    private final ByteBuffer replies = ByteBuffer.allocateDirect(64 * 1024);
    private final ByteBuffer requests = ByteBuffer.allocateDirect(16 << 20);
    private EmbeddedRedis redis;
    private SocketChannel client;
    private int requestBytes;
    private int replyBytes;
    private int end;

    @Setup
    public void start() throws IOException {
        redis = EmbeddedRedis.start();
        for (int i = 0; i < KEYS; i++) {
            redis.call("SET", key(i), VALUE);
        }
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 128 * REQUESTS; i++) {
            String key = "\r\n$14\r\n" + key(random.nextInt(KEYS)) + "\r\n";
            byte[] request = (command.equals("GET")
                            ? "*2\r\n$3\r\nGET" + key
                            : "*3\r\n$3\r\nSET" + key + "$32\r\n" + VALUE + "\r\n")
                    .getBytes(US_ASCII);
            requests.put(request);
            requestBytes = request.length;
        }
        end = requests.position();
        replyBytes = (command.equals("GET") ? "$32\r\n" + VALUE + "\r\n" : "+OK\r\n").length();
        client = SocketChannel.open(new InetSocketAddress(redis.host(), redis.port()));
    }

    private static String key(int number) {
        return "k:%012d".formatted(number);
    }

    @Benchmark
    @OperationsPerInvocation(REQUESTS)
    public void request() throws IOException {
        for (int sent = 0; sent < REQUESTS; sent += pipeline) {
            int from = requests.position() % end;
            client.write(requests.limit(from + pipeline * requestBytes).position(from));
            replies.clear().limit(pipeline * replyBytes);
            while (replies.hasRemaining()) {
                client.read(replies);
            }
        }
    }

    @TearDown
    public void stop() throws IOException {
        client.close();
        redis.close();
    }
}
