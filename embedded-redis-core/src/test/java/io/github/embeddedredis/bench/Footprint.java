package io.github.embeddedredis.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Measures the cold start and the cost of an idle server. It is no test; docs/performance.md says how to run it. */
public final class Footprint {
    private static final int RUNS = 15;
    private static final Duration IDLE = Duration.ofSeconds(20);

    private Footprint() {}

    public static void main(String[] args) throws Exception {
        if (args.length > 0) {
            firstPing(args[0].equals("server"));
            return;
        }
        Map<String, List<Long>> millis = new TreeMap<>();
        for (int i = 0; i < RUNS; i++) {
            launch("server", millis);
            launch("bare listener", millis);
        }
        millis.forEach((what, runs) -> System.out.printf(
                "First PONG of a %s: %d ms (median of %d)%n",
                what, runs.stream().sorted().toList().get(RUNS / 2), RUNS));
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            Thread.sleep(2000);
            Duration before = processorTime();
            Thread.sleep(IDLE.toMillis());
            System.out.printf(
                    "An idle JVM with a server: %.2f%% of a core%n",
                    100.0 * processorTime().minus(before).toMillis() / IDLE.toMillis());
        }
    }

    private static Duration processorTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }

    private static void launch(String kind, Map<String, List<Long>> millis) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        long start = System.nanoTime();
        Process child = new ProcessBuilder(
                        java, "-cp", System.getProperty("java.class.path"), Footprint.class.getName(), kind)
                .start();
        long fromMain = Long.parseLong(child.inputReader().readLine());
        long fromLaunch = (System.nanoTime() - start) / 1_000_000;
        child.waitFor();
        millis.computeIfAbsent(kind + ", from main", unused -> new ArrayList<>())
                .add(fromMain);
        millis.computeIfAbsent(kind + ", from the JVM's launch", unused -> new ArrayList<>())
                .add(fromLaunch);
    }

    private static void firstPing(boolean server) throws IOException {
        long start = System.nanoTime();
        ServerSocketChannel listener =
                server ? null : ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0));
        int port = server ? EmbeddedRedis.start().port() : listener.socket().getLocalPort();
        try (SocketChannel client = SocketChannel.open(new InetSocketAddress("127.0.0.1", port))) {
            client.write(ByteBuffer.wrap("PING\r\n".getBytes(US_ASCII)));
            if (!server) {
                Selector selector = Selector.open();
                listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
                selector.select();
                listener.accept().write(ByteBuffer.wrap("+PONG\r\n".getBytes(US_ASCII)));
            }
            ByteBuffer reply = ByteBuffer.allocate(16);
            client.read(reply);
            if (reply.get(0) != '+') {
                throw new IllegalStateException("No PONG");
            }
            System.out.println((System.nanoTime() - start) / 1_000_000);
        }
    }
}
