package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import io.github.embeddedredis.support.LoopThread;
import io.github.embeddedredis.support.PickedPort;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LifecycleTest {
    private static long descriptors() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                ? unix.getOpenFileDescriptorCount()
                : 0;
    }

    /** The JVM's own threads open files for a moment, such as those with a container's limits. */
    private static void assertNoMoreDescriptorsThan(long before) {
        Servers.eventually(() -> assertThat(descriptors()).isLessThanOrEqualTo(before));
    }

    private static String ping(int port) throws IOException {
        try (Wire wire = new Wire(port)) {
            return wire.call("PING");
        }
    }

    @Test
    void aThousandStartsAndStopsLeaveNothing() throws IOException {
        int port = Servers.freePort();
        try (EmbeddedRedis first = EmbeddedRedis.builder().port(port).start()) {
            ping(port);
        }
        descriptors();
        long before = descriptors();
        for (int i = 0; i < 1000; i++) {
            EmbeddedRedis redis = EmbeddedRedis.builder().port(port).start();
            try (Wire wire = new Wire(port)) {
                assertThat(wire.call("INCR", "n")).isEqualTo(":1\r\n");
                redis.close();
                assertThat(wire.isClosedByServer()).isTrue();
            }
        }
        assertNoMoreDescriptorsThan(before);
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("embedded-redis"));
        assertThatThrownBy(() -> ping(port)).isInstanceOf(ConnectException.class);
    }

    @Test
    void fiftyServersRunSideBySide() throws IOException {
        List<EmbeddedRedisServer> servers =
                Stream.generate(EmbeddedRedis::start).limit(50).toList();
        try {
            servers.forEach(redis -> redis.call("SET", "port", redis.port()));
            for (EmbeddedRedis redis : servers) {
                try (Wire wire = new Wire(redis.port())) {
                    assertThat(wire.call("GET", "port")).isEqualTo(Wire.bulk("" + redis.port()));
                }
            }
        } finally {
            servers.forEach(EmbeddedRedis::close);
        }
    }

    @Test
    void aStoppedServerStartsAgainWithItsPortAndData() throws IOException {
        EmbeddedRedisServer redis = EmbeddedRedis.builder().build();
        assertThatThrownBy(redis::port).hasMessageContaining("not been started");
        int port = redis.start().start().port();
        PickedPort.keep(redis);
        redis.call("SET", "k", "v");
        redis.stop();
        assertThatThrownBy(() -> redis.call("PING"))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("not running");
        assertThatThrownBy(() -> ping(port)).isInstanceOf(ConnectException.class);
        assertThat(redis.start().uri()).hasToString("redis://127.0.0.1:" + port);
        assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
        redis.close();
        redis.close();
        assertThatThrownBy(redis::start).hasMessageContaining("closed");
    }

    @Test
    void shutdownStopsThisServerOnly() throws IOException {
        try (EmbeddedRedisServer redis = EmbeddedRedis.start();
                Wire wire = new Wire(redis.port())) {
            assertThat(wire.write("PING\r\nSHUTDOWN NOSAVE\r\nSET k v\r\n").read())
                    .isEqualTo("+PONG\r\n");
            assertThat(wire.isClosedByServer()).isTrue();
            assertThat(redis.isRunning()).isFalse();
            assertThat(redis.start().call("EXISTS", "k").asLong()).isZero();
            assertThat(redis.call("SHUTDOWN").isNull()).isTrue();
        }
    }

    @Test
    void aPortInUseIsNamedAndNothingLeaks() {
        try (EmbeddedRedis first = EmbeddedRedis.start()) {
            descriptors();
            long before = descriptors();
            assertThatThrownBy(() -> EmbeddedRedis.builder().port(first.port()).start())
                    .isInstanceOfSatisfying(ListenException.class, failure -> {
                        assertThat(failure.isPortInUse()).isTrue();
                        assertThat(failure.port()).isEqualTo(first.port());
                        assertThat(failure)
                                .hasMessageContaining("port " + first.port())
                                .hasCauseInstanceOf(BindException.class);
                    });
            assertNoMoreDescriptorsThan(before);
        }
    }

    @Test
    void theDefaultIncludesTheIpv6Loopback() throws IOException {
        InetAddress six = InetAddress.getByName("::1");
        assumeTrue(java.net.NetworkInterface.getByInetAddress(six) != null);
        try (EmbeddedRedis redis = EmbeddedRedis.start();
                Socket socket = new Socket(six, redis.port())) {
            Servers.eventually(() -> assertThat(redis.call("CLIENT", "LIST").asString())
                    .contains("addr=[::1]:" + socket.getLocalPort()));
        }
        try (EmbeddedRedis redis = EmbeddedRedis.builder().bind("::1").start()) {
            assertThat(redis.uri()).hasToString("redis://[::1]:" + redis.port());
        }
    }

    @Test
    void aUnixSocketServesReplacesAStaleFileAndIsRemoved(@TempDir Path directory) throws IOException {
        Path path = directory.resolve("s");
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(path))
                .close();
        EmbeddedRedis.Builder builder =
                EmbeddedRedis.builder().config("unixsocket", path.toString()).config("unixsocketperm", "640");
        try (EmbeddedRedis redis = builder.start()) {
            assertThatThrownBy(builder::start).isInstanceOf(ListenException.class);
            try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
                channel.write(UTF_8.encode("CLIENT INFO\r\nQUIT\r\n"));
                assertThat(new String(Channels.newInputStream(channel).readAllBytes(), UTF_8))
                        .contains("flags=U", "addr=" + path + ":0");
            }
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                    .isEqualTo("rw-r-----");
        }
        assertThat(path).doesNotExist();
        Files.writeString(path, "somebody's data");
        assertThatThrownBy(builder::start).isInstanceOf(ListenException.class);
        assertThat(path).hasContent("somebody's data");
    }

    @Test
    void aPipeIsNotTakenForAStaleSocket(@TempDir Path directory) throws Exception {
        Path pipe = directory.resolve("pipe");
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/mkfifo")));
        new ProcessBuilder("/usr/bin/mkfifo", pipe.toString()).start().waitFor();
        assertThatThrownBy(EmbeddedRedis.builder().config("unixsocket", pipe.toString())::start)
                .isInstanceOf(ListenException.class);
        assertThat(pipe).exists();
    }

    @Test
    void aStuckLoopTimesOutAndCanStillBeClosed() throws IOException {
        try (EmbeddedRedis redis = Servers.frozen();
                Wire wire = new Wire(redis.port())) {
            wire.send("DEBUG", "SLEEP", "100000");
            // A timeout alone would not tell a stuck loop from one that has yet to read the request.
            Servers.eventually(() -> assertThat(LoopThread.stack(redis))
                    .anyMatch(frame -> frame.getMethodName().equals("stall")));
            assertThatThrownBy(() -> redis.status(Duration.ofMillis(200))).isInstanceOf(TimeoutException.class);
            CompletableFuture<Reply> waiting = CompletableFuture.supplyAsync(() -> redis.call("PING"));
            redis.close();
            assertThatThrownBy(waiting::join).hasMessageContaining("not running");
        }
    }
}
