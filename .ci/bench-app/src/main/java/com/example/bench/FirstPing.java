package com.example.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.Arrays;

/**
 * Starts a server so many times, and reports the median of the later half. Each server has a class of its own, so that a
 * JVM loads only the one that it measures.
 */
public final class FirstPing {
    private FirstPing() {}

    public static void main(String[] args) throws Exception {
        long[] nanos = new long[Integer.parseInt(args[1])];
        for (int i = 0; i < nanos.length; i++) {
            long start = System.nanoTime();
            long end = switch (args[0]) {
                case "this" -> Ours.answer();
                case "jedis-mock" -> JedisMock.answer();
                case "native" -> NativeBinary.answer();
                default -> Bare.answer();
            };
            nanos[i] = end - start;
        }
        Arrays.sort(nanos, nanos.length / 2, nanos.length);
        Child.report(nanos[nanos.length * 3 / 4]);
        System.exit(0);
    }

    static SocketChannel ask(int port) throws IOException {
        SocketChannel client = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        client.write(ByteBuffer.wrap("*1\r\n$4\r\nPING\r\n".getBytes(US_ASCII)));
        return client;
    }

    /** Returns the time of the answer. */
    static long await(SocketChannel client) throws IOException {
        try (client) {
            ByteBuffer reply = ByteBuffer.allocate(16);
            client.read(reply);
            if (!new String(reply.array(), US_ASCII).contains("PONG")) {
                throw new IOException("No PONG");
            }
            return System.nanoTime();
        }
    }

    private static final class Ours {
        static long answer() throws IOException {
            try (EmbeddedRedis redis = EmbeddedRedis.start()) {
                return await(ask(redis.port()));
            }
        }
    }

    private static final class JedisMock {
        static long answer() throws IOException {
            com.github.fppt.jedismock.RedisServer redis = com.github.fppt.jedismock.RedisServer.newRedisServer(
                            0, InetAddress.getLoopbackAddress())
                    .start();
            try {
                return await(ask(redis.getBindPort()));
            } finally {
                redis.stop();
            }
        }
    }

    private static final class NativeBinary {
        static long answer() throws IOException {
            int port;
            try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = probe.getLocalPort();
            }
            redis.embedded.RedisServer server = redis.embedded.RedisServer.newRedisServer()
                    .bind("127.0.0.1")
                    .port(port)
                    .setting("save \"\"")
                    .build();
            server.start();
            try {
                return await(ask(port));
            } finally {
                server.stop();
            }
        }
    }

    private static final class Bare {
        static long answer() throws IOException {
            try (Selector selector = Selector.open();
                    ServerSocketChannel listener = ServerSocketChannel.open()) {
                listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
                listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
                SocketChannel client = ask(((InetSocketAddress) listener.getLocalAddress()).getPort());
                selector.select();
                try (SocketChannel accepted = listener.accept()) {
                    accepted.write(ByteBuffer.wrap("+PONG\r\n".getBytes(US_ASCII)));
                    return await(client);
                }
            }
        }
    }
}
