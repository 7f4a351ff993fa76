package io.github.embeddedredis.ae;

import static io.github.embeddedredis.ae.EventLoop.ALL_EVENTS;
import static io.github.embeddedredis.ae.EventLoop.BARRIER;
import static io.github.embeddedredis.ae.EventLoop.DONT_WAIT;
import static io.github.embeddedredis.ae.EventLoop.NONE;
import static io.github.embeddedredis.ae.EventLoop.READABLE;
import static io.github.embeddedredis.ae.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.channels.SocketChannel;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileEventsTest {
    private static final int BOTH = READABLE | WRITABLE;

    private final Script script = new Script();
    private final EventLoop loop = new EventLoop(2, script, script);

    @AutoClose
    private final SocketChannel a = SocketChannel.open();

    @AutoClose
    private final SocketChannel b = SocketChannel.open();

    @AutoClose
    private final SocketChannel c = SocketChannel.open();

    FileEventsTest() throws IOException {}

    private int pass() {
        return loop.processEvents(ALL_EVENTS | DONT_WAIT);
    }

    @Test
    void masksAreAddedAndRemovedSeparately() throws IOException {
        loop.createFileEvent(a, READABLE, script.onFile("read"), null);
        loop.createFileEvent(a, WRITABLE, script.onFile("write"), null);
        assertThat(loop.fileEvents(a)).isEqualTo(BOTH);
        loop.deleteFileEvent(a, READABLE);
        assertThat(script.watched).containsEntry(a, WRITABLE);
        script.fire(a, BOTH);
        pass();
        assertThat(script.trace).containsExactly("write");
        loop.deleteFileEvent(a, WRITABLE);
        assertThat(script.watched).containsEntry(a, NONE);
    }

    @Test
    void removingWritableClearsBarrier() throws IOException {
        loop.createFileEvent(a, BOTH | BARRIER, script.onFile("x"), null);
        assertThat(loop.fileEvents(a)).isEqualTo(BOTH | BARRIER);
        loop.deleteFileEvent(a, WRITABLE);
        assertThat(loop.fileEvents(a)).isEqualTo(READABLE);
    }

    @ParameterizedTest
    @CsvSource({"0, read, write", "4, write, read"})
    void readComesFirstUnlessThereIsABarrier(int barrier, String first, String second) throws IOException {
        loop.createFileEvent(a, WRITABLE | barrier, script.onFile("write"), null);
        loop.createFileEvent(a, READABLE, script.onFile("read"), null);
        script.fire(a, BOTH);
        assertThat(pass()).isEqualTo(1);
        assertThat(script.trace).containsExactly(first, second);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, BARRIER})
    void oneHandlerForBothDirectionsRunsOnce(int barrier) throws IOException {
        loop.createFileEvent(
                a, BOTH | barrier, (l, channel, attachment, mask) -> script.trace.add(attachment + ":" + mask), "data");
        script.fire(a, BOTH);
        pass();
        script.fire(a, WRITABLE);
        pass();
        assertThat(script.trace).containsExactly("data:3", "data:2");
        assertThat(loop.attachment(a)).isEqualTo("data");
    }

    @Test
    void channelsAreDispatchedInTheOrderInWhichTheyFired() throws IOException {
        loop.createFileEvent(a, READABLE, script.onFile("a"), null);
        loop.createFileEvent(b, READABLE, script.onFile("b"), null);
        script.fire(b, READABLE);
        script.fire(a, READABLE);
        assertThat(pass()).isEqualTo(2);
        assertThat(script.trace).containsExactly("b", "a");
    }

    @Test
    void whatAnEarlierHandlerRemovedDoesNotFire() throws IOException {
        loop.createFileEvent(a, WRITABLE, script.onFile("a's write"), null);
        loop.createFileEvent(b, READABLE, script.onFile("b's read"), null);
        loop.createFileEvent(
                a,
                READABLE,
                (l, channel, attachment, mask) -> {
                    l.deleteFileEvent(a, WRITABLE);
                    l.deleteFileEvent(b, READABLE);
                    l.createFileEvent(b, READABLE, script.onFile("b's new read"), null);
                },
                null);
        script.fire(a, BOTH);
        script.fire(b, READABLE);
        assertThat(pass()).isEqualTo(1);
        assertThat(script.trace).isEmpty();
    }

    @Test
    void channelsPastTheSetsizeAreRefusedUntilItGrows() throws IOException {
        loop.createFileEvent(a, READABLE, script.onFile("a"), null);
        loop.createFileEvent(b, READABLE, script.onFile("b"), null);
        loop.createFileEvent(b, WRITABLE, script.onFile("b"), null);
        assertThatThrownBy(() -> loop.createFileEvent(c, READABLE, script.onFile("c"), null))
                .hasMessageContaining("setsize is 2");
        assertThat(loop.fileEvents(c)).isEqualTo(NONE);
        assertThat(loop.resize(1)).isFalse();
        assertThat(loop.setsize()).isEqualTo(2);
        assertThat(loop.resize(3)).isTrue();
        loop.createFileEvent(c, READABLE, script.onFile("c"), null);
        assertThat(loop.fileEvents(c)).isEqualTo(READABLE);
    }

    @Test
    void aClosedChannelNeitherFiresNorKeepsItsPlace() throws IOException {
        loop.createFileEvent(a, READABLE, script.onFile("a"), null);
        loop.createFileEvent(b, READABLE, script.onFile("b"), null);
        a.close();
        script.fire(a, READABLE);
        assertThat(pass()).isZero();
        loop.createFileEvent(c, READABLE, script.onFile("c"), null);
        assertThat(loop.fileEvents(c)).isEqualTo(READABLE);
    }

    @Test
    void aFailingHandlerIsReportedAndThePassGoesOn() throws IOException {
        loop.setErrorHandler(failure -> script.trace.add(failure.getMessage()));
        loop.createFileEvent(
                a,
                READABLE,
                (l, channel, attachment, mask) -> {
                    throw new IOException("broken");
                },
                null);
        loop.createFileEvent(b, READABLE, script.onFile("b"), null);
        script.fire(a, READABLE);
        script.fire(b, READABLE);
        pass();
        assertThat(script.trace).containsExactly("broken", "b");
    }

    @Test
    void aNestedPassLeavesTheOuterOneIntact() throws IOException {
        loop.resize(3);
        loop.createFileEvent(
                a,
                READABLE,
                (l, channel, attachment, mask) -> {
                    script.fire(c, READABLE);
                    pass();
                },
                null);
        loop.createFileEvent(b, WRITABLE, script.onFile("b"), null);
        loop.createFileEvent(c, READABLE, script.onFile("c"), null);
        script.fire(a, READABLE);
        script.fire(b, WRITABLE);
        pass();
        assertThat(script.trace).containsExactly("c", "b");
    }

    @ParameterizedTest
    @ValueSource(ints = {NONE, BARRIER, 9})
    void aMaskMustNameADirection(int mask) {
        assertThatThrownBy(() -> loop.createFileEvent(a, mask, script.onFile("a"), null))
                .isInstanceOf(IllegalArgumentException.class);
    }
}
