package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.net.Listener;
import io.github.embeddedredis.internal.resp.OutputBuffer;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.resp.RequestParser;
import io.github.embeddedredis.internal.resp.RespWriter;
import io.github.embeddedredis.internal.util.Threads;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.List;

/**
 * Loads classes on a second core while the JVM's first server is being built, since loading is nearly all of a cold start.
 * It takes what the start needs last, so that the two threads seldom wait for each other.
 */
public final class Preload implements Runnable {
    private static final Thread THREAD = launch();

    private Preload() {}

    /** The first call starts the thread, by initializing this class. */
    public static void begin() {}

    /** A start waits for the thread, so that none is left behind. */
    static void await() {
        Threads.join(THREAD);
    }

    private static Thread launch() {
        Thread thread = new Thread(null, new Preload(), "embedded-redis-preload", 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(null);
        if (Runtime.getRuntime().availableProcessors() > 1) {
            thread.start();
        }
        return thread;
    }

    @Override
    public void run() {
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            lookup.ensureInitialized(CommandTable.class);
            new EventLoop(1).close();
            ServerSocketChannel.open().close();
            SocketChannel.open().close();
            for (Class<?> type : List.of(
                    Listener.class,
                    Connection.class,
                    SocketClient.class,
                    InputBuffer.class,
                    RequestParser.class,
                    Request.class,
                    ReplySender.class,
                    OutputBuffer.class,
                    RespWriter.class,
                    Client.class,
                    ReplyGate.class,
                    Call.class)) {
                lookup.ensureInitialized(type);
            }
        } catch (IOException | IllegalAccessException | RuntimeException | LinkageError | OutOfMemoryError unloaded) {
            // The start meets the same failure, and reports it to its caller.
        }
    }
}
