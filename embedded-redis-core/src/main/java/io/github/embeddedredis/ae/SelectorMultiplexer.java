package io.github.embeddedredis.ae;

import java.io.IOException;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayDeque;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The multiplexer on the JDK's selector. */
final class SelectorMultiplexer implements Multiplexer, Consumer<SelectionKey> {
    private static final int READ_OPS = SelectionKey.OP_READ | SelectionKey.OP_ACCEPT;
    private static final int WRITE_OPS = SelectionKey.OP_WRITE | SelectionKey.OP_CONNECT;

    private final Selector selector = Selector.open();

    // A cancelled key cannot be registered again before the next select, so cancelling waits until just before it.
    private final ArrayDeque<SelectionKey> released = new ArrayDeque<>();

    private @Nullable Sink sink;

    SelectorMultiplexer() throws IOException {}

    @Override
    public void watch(SelectableChannel channel, int mask) throws IOException {
        if (mask == EventLoop.NONE) {
            SelectionKey key = channel.keyFor(selector);
            if (key != null && key.isValid()) {
                release(key);
            }
            return;
        }
        int ops =
                ((mask & EventLoop.READABLE) != 0 ? READ_OPS : 0) | ((mask & EventLoop.WRITABLE) != 0 ? WRITE_OPS : 0);
        channel.register(selector, ops & channel.validOps());
    }

    private void release(SelectionKey key) throws IOException {
        if (key.channel() instanceof ServerSocketChannel) {
            // A listener would keep its port, even when closed, until the selector had seen the cancelled key.
            key.cancel();
            sink = null;
            selector.selectNow(this);
        } else {
            released.add(key.interestOps(0));
        }
    }

    @Override
    public void poll(long timeoutNanos, Sink ready) throws IOException {
        for (SelectionKey key = released.poll(); key != null; key = released.poll()) {
            if (key.isValid() && key.interestOps() == 0) {
                key.cancel();
            }
        }
        sink = ready;
        if (timeoutNanos == 0) {
            selector.selectNow(this);
        } else {
            // Rounded up, because select(0) waits forever and a shorter wait would spin until the deadline.
            selector.select(this, timeoutNanos < 0 ? 0 : (timeoutNanos - 1) / 1_000_000 + 1);
        }
    }

    @Override
    public void accept(SelectionKey key) {
        int ops;
        try {
            ops = key.readyOps();
        } catch (CancelledKeyException closedByAnotherThread) {
            return;
        }
        int mask = ((ops & READ_OPS) != 0 ? EventLoop.READABLE : 0) | ((ops & WRITE_OPS) != 0 ? EventLoop.WRITABLE : 0);
        if (sink != null) {
            sink.ready(key.channel(), mask);
        }
    }

    @Override
    public void wakeup() {
        selector.wakeup();
    }

    @Override
    public String name() {
        return selector.getClass().getSimpleName().replace("SelectorImpl", "").toLowerCase(Locale.ROOT);
    }

    @Override
    public void close() throws IOException {
        selector.close();
    }
}
