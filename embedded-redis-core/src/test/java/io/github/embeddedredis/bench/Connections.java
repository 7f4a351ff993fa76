package io.github.embeddedredis.bench;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.support.HeapProbe;
import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.TlsWire;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Measures the heap that an idle connection takes. It is no test; docs/performance.md says how to run it. */
public final class Connections {
    private static final int PLAIN = 10_000;
    private static final int SECURE = 1000;

    private Connections() {}

    /** With no argument it is the clients, and starts itself again as the server, whose heap holds nothing of theirs. */
    public static void main(String[] args) throws Exception {
        if (args.length > 0) {
            serve(Path.of(args[0]));
            return;
        }
        Path directory = Files.createTempDirectory("connections");
        Identity.SERVER.serve(directory);
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process server = new ProcessBuilder(
                        java,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Connections.class.getName(),
                        directory.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            int port = Integer.parseInt(server.inputReader().readLine());
            int tlsPort = Integer.parseInt(server.inputReader().readLine());
            measure(server, "plain", PLAIN, () -> new Wire(port));
            measure(server, "TLS", SECURE, () -> TlsWire.connect(Identity.anonymous(), tlsPort));
        } finally {
            server.destroy();
            for (String file : List.of("server.crt", "server.key", "ca.crt", "")) {
                Files.delete(directory.resolve(file));
            }
        }
    }

    private static void measure(Process server, String kind, int count, java.util.concurrent.Callable<Wire> connect)
            throws Exception {
        try (Wire first = connect.call()) {
            first.call("PING");
        }
        long before = heapOf(server);
        List<Wire> crowd = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            crowd.add(connect.call());
            if (!crowd.get(i).call("SET", "k", "x".repeat(20_000)).startsWith("+")) {
                throw new IllegalStateException("Connection " + (i + 1) + " was refused; raise ulimit -n");
            }
            crowd.get(i).call("GET", "k");
        }
        System.out.printf("%d idle %s connections: %d bytes each%n", count, kind, (heapOf(server) - before) / count);
        for (Wire wire : crowd) {
            wire.close();
        }
        Thread.sleep(2000);
    }

    private static long heapOf(Process server) throws Exception {
        // Cron takes the buffers of those that have been idle for two seconds.
        Thread.sleep(5000);
        Writer out = server.outputWriter();
        out.write('\n');
        out.flush();
        return Long.parseLong(server.inputReader().readLine());
    }

    private static void serve(Path directory) throws IOException {
        try (EmbeddedRedis redis = EmbeddedRedis.builder()
                .tlsPort(0)
                .config("tls-cert-file", directory.resolve("server.crt").toString())
                .config("tls-key-file", directory.resolve("server.key").toString())
                .config("tls-auth-clients", "no")
                .start()) {
            System.out.println(redis.port());
            System.out.println(redis.tlsPort());
            while (System.in.read() >= 0) {
                System.out.println(HeapProbe.heap());
            }
        }
    }
}
