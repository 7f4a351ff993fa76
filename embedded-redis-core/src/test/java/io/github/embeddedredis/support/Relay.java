package io.github.embeddedredis.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** A link between two servers on loopback that a test can break, cut short, garble or stall. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final AtomicInteger connections = new AtomicInteger();
    private final int target;
    private volatile boolean broken;
    private volatile long cutAt = -1;
    private volatile long garbleAt = -1;
    private volatile CountDownLatch flowing = new CountDownLatch(0);

    public Relay(int target) throws IOException {
        this.target = target;
        run(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    public int connections() {
        return connections.get();
    }

    /** Ends the connections, and each new one at once. */
    public void breakLink() throws IOException {
        broken = true;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    /** Ends each connection once the target has sent so many bytes on it. */
    public void cutAt(long bytes) {
        cutAt = bytes;
    }

    /** Changes one of the bytes that the target sends on each connection. */
    public void garbleAt(long position) {
        garbleAt = position;
    }

    /** Holds all bytes, in both directions. */
    public void stall() {
        flowing = new CountDownLatch(1);
    }

    /** Lets connections through again, with the other faults as they are. */
    public void reopen() {
        broken = false;
    }

    public void mend() {
        cutAt = -1;
        garbleAt = -1;
        broken = false;
        flowing.countDown();
    }

    private void accept() throws IOException {
        while (true) {
            Socket near = listener.accept();
            connections.incrementAndGet();
            Socket far = new Socket();
            sockets.addAll(List.of(near, far));
            run(() -> {
                try (near;
                        far) {
                    if (!broken) {
                        far.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), target));
                        run(() -> copy(near, far, -1, -1));
                        copy(far, near, cutAt, garbleAt);
                    }
                }
            });
        }
    }

    private void copy(Socket from, Socket to, long cut, long garble) throws IOException, InterruptedException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[8192];
            for (long passed = 0; passed != cut; ) {
                int count = from.getInputStream()
                        .read(bytes, 0, (int) (cut < 0 ? bytes.length : Math.min(bytes.length, cut - passed)));
                if (count < 0) {
                    return;
                }
                if (garble >= passed && garble < passed + count) {
                    bytes[(int) (garble - passed)] ^= 1;
                }
                flowing.await();
                to.getOutputStream().write(bytes, 0, count);
                passed += count;
            }
        }
    }

    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    private static void run(Work work) {
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (IOException | InterruptedException ended) {
                        // A closed socket is how every part of it ends.
                    }
                },
                "relay");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        breakLink();
        flowing.countDown();
    }
}
