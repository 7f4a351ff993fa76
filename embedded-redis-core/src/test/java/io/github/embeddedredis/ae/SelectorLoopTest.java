package io.github.embeddedredis.ae;

import static io.github.embeddedredis.ae.EventLoop.ALL_EVENTS;
import static io.github.embeddedredis.ae.EventLoop.DONT_WAIT;
import static io.github.embeddedredis.ae.EventLoop.NO_MORE;
import static io.github.embeddedredis.ae.EventLoop.READABLE;
import static io.github.embeddedredis.ae.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The loop on the JDK's selector and real sockets. */
class SelectorLoopTest {
    private final List<String> trace = new ArrayList<>();

    @AutoClose
    private final EventLoop loop = new EventLoop(8);

    @AutoClose
    private final ServerSocketChannel listener = ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0));

    @AutoClose
    private final SocketChannel peer = SocketChannel.open(listener.getLocalAddress());

    @AutoClose
    private final SocketChannel socket = listener.accept();

    SelectorLoopTest() throws IOException {
        socket.configureBlocking(false);
        listener.configureBlocking(false);
    }

    private FileHandler note(String name) {
        return (l, channel, attachment, mask) -> trace.add(name);
    }

    @Test
    void theMultiplexerHasItsMechanismsName() {
        assertThat(loop.multiplexerName()).isIn("epoll", "kqueue", "wepoll");
    }

    @Test
    void aHangUpFiresBothDirections() throws IOException {
        // A full socket is not writable, so only the hang-up can fire the write handler.
        while (socket.write(ByteBuffer.allocate(1 << 20)) > 0) {
            continue;
        }
        loop.createFileEvent(socket, READABLE, note("read"), null);
        loop.createFileEvent(socket, WRITABLE, note("write"), null);
        peer.setOption(StandardSocketOptions.SO_LINGER, 0).close();
        while (!trace.contains("read")) {
            trace.clear();
            loop.processEvents(ALL_EVENTS);
        }
        assertThat(trace).containsExactly("read", "write");
    }

    @Test
    void aChannelCanBeRemovedAndAddedBetweenTwoPolls() throws IOException {
        loop.createFileEvent(socket, READABLE, note("read"), null);
        loop.deleteFileEvent(socket, READABLE);
        loop.createFileEvent(socket, WRITABLE, note("write"), null);
        loop.processEvents(ALL_EVENTS);
        loop.deleteFileEvent(socket, WRITABLE);
        loop.processEvents(ALL_EVENTS | DONT_WAIT);
        assertThat(trace).containsExactly("write");
        assertThat(socket.isRegistered()).isFalse();
    }

    @Test
    void aHandlerCanPollAgain() throws IOException {
        loop.createFileEvent(
                socket,
                WRITABLE,
                (l, channel, attachment, mask) -> {
                    l.createFileEvent(socket, WRITABLE, note("nested"), null);
                    l.processEvents(ALL_EVENTS);
                    trace.add("outer");
                },
                null);
        loop.processEvents(ALL_EVENTS);
        assertThat(trace).containsExactly("nested", "outer");
    }

    @Test
    void aConnectionAttemptEndsAsWritable() throws IOException {
        try (SocketChannel outgoing = SocketChannel.open()) {
            outgoing.configureBlocking(false);
            outgoing.connect(listener.getLocalAddress());
            loop.createFileEvent(outgoing, WRITABLE, (l, channel, attachment, mask) -> outgoing.finishConnect(), null);
            assertThat(loop.processEvents(ALL_EVENTS)).isEqualTo(1);
            assertThat(outgoing.isConnected()).isTrue();
        }
    }

    @Test
    void aRemovedListenerFreesItsPortAtOnce() throws IOException {
        SocketAddress address = listener.getLocalAddress();
        loop.createFileEvent(listener, READABLE, note("accept"), null);
        loop.processEvents(ALL_EVENTS | DONT_WAIT);
        loop.deleteFileEvent(listener, READABLE);
        listener.close();
        try (ServerSocketChannel again = ServerSocketChannel.open().bind(address)) {
            assertThat(again.getLocalAddress()).isEqualTo(address);
        }
    }

    @Test
    void aTimeoutOfUnderAMillisecondDoesNotWaitForever() throws IOException {
        try (EventLoop almostDue = new EventLoop(1, Multiplexer.open(), new MonotonicClock() {
            private long now;

            @Override
            public long nanos() {
                return now += 600_000;
            }
        })) {
            almostDue.createTimeEvent(1, (l, id, attachment) -> NO_MORE, null, null);
            assertThat(almostDue.processEvents(ALL_EVENTS)).isEqualTo(1);
        }
    }

    @Test
    void otherThreadsWakeASleepingLoopAndTheirTasksRunInOrder() throws Exception {
        Thread thread = new Thread(loop::run, "loop");
        thread.start();
        for (int i = 0; i < 1000; i++) {
            String name = "task " + i;
            CompletableFuture.runAsync(
                            () -> trace.add(
                                    name + " on " + Thread.currentThread().getName()),
                            loop)
                    .get();
        }
        loop.stop();
        thread.join();
        assertThat(trace).hasSize(1000).startsWith("task 0 on loop").endsWith("task 999 on loop");
    }

    @Test
    void theEchoServerInTheJavadocWorks(@TempDir Path directory) throws Exception {
        String source = Files.readString(Path.of("src/main/java/io/github/embeddedredis/ae/EventLoop.java"));
        int port = Servers.freePort();
        String example = source.substring(source.indexOf("{@code") + 6, source.indexOf("}</pre>"))
                .replaceAll("(?m)^ \\*", "")
                .replace("7007", "" + port);
        Path program = Files.writeString(directory.resolve("Echo.java"), """
                import io.github.embeddedredis.ae.*; import java.io.*; import java.net.*; import java.nio.*;
                import java.nio.channels.*; import java.util.concurrent.atomic.*;
                class Echo { public static void main(String[] args) throws Exception { %s } }
                """.formatted(example));
        try (JavaProcess echo = new JavaProcess(directory, program.toString())) {
            echo.awaitOutput("0 bytes echoed");
            try (Wire wire = new Wire(port)) {
                assertThat(wire.write("+hello\r\n").read()).isEqualTo("+hello\r\n");
            }
            echo.awaitOutput("8 bytes echoed");
        }
    }
}
