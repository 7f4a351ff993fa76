package io.github.embeddedredis.support;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.jspecify.annotations.Nullable;

/**
 * This JVM's ports, below those that the system hands out. A port looks free until its server has started, so no two
 * JVMs may pick from the same ones. Each claims a block by listening on its first port until it exits.
 */
final class PortBlock {
    private static final int FIRST = 10_000;
    private static final int END = 22_000;
    private static final int SIZE = 1000;

    private static @Nullable ServerSocket claim;
    private static int picked;

    private PortBlock() {}

    static synchronized int next() throws IOException {
        for (int port = FIRST; claim == null && port < END; port += SIZE) {
            claim = listenIfFree(port);
        }
        for (int tries = 0; claim != null && tries < SIZE; tries++) {
            try (ServerSocket probe = listenIfFree(claim.getLocalPort() + picked++ % SIZE)) {
                if (probe != null) {
                    return probe.getLocalPort();
                }
            }
        }
        throw new BindException("No block of ports from " + FIRST + " to " + END + " has one free");
    }

    private static @Nullable ServerSocket listenIfFree(int port) throws IOException {
        try {
            return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
        } catch (BindException taken) {
            return null;
        }
    }
}
