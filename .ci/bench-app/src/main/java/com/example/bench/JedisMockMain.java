package com.example.bench;

import com.github.fppt.jedismock.RedisServer;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;

/** Runs jedis-mock on loopback, on the port that follows {@code --port}, so that redis-benchmark can drive it. */
public final class JedisMockMain {
    private JedisMockMain() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        int port = Integer.parseInt(args[List.of(args).indexOf("--port") + 1]);
        RedisServer.newRedisServer(port, InetAddress.getLoopbackAddress()).start();
        Thread.currentThread().join();
    }
}
