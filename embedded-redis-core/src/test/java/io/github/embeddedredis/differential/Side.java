package io.github.embeddedredis.differential;

import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The connections to one of the two servers: one for commands, one for messages, and some that may block. */
final class Side implements AutoCloseable {
    /** A conversation names its connections by one digit. */
    static final int WAITERS = 7;

    static final String PONG = "*2\r\n$4\r\npong\r\n$0\r\n\r\n";

    private final Wire main;
    private final Wire listener;
    private final List<Wire> waiters = new ArrayList<>();
    private final List<String> waiterIds = new ArrayList<>();

    Side(int port) throws IOException {
        main = new Wire(port);
        listener = new Wire(port);
        listener.call("PSUBSCRIBE", "*");
        for (int i = 0; i < WAITERS; i++) {
            waiters.add(new Wire(port));
            waiterIds.add(waiters.get(i).call("CLIENT", "ID").substring(1).strip());
        }
    }

    void send(String requests) throws IOException {
        main.write(requests);
    }

    String read() throws IOException {
        return main.read();
    }

    /** Returns once the command has run or blocks: it comes in one read with the HELLO, whose reply leaves afterwards. */
    void startWaiter(int waiter, int protocol, Command command) throws IOException {
        waiters.get(waiter)
                .write(Wire.encode("HELLO", "" + protocol) + command.encoded())
                .read();
    }

    /** Returns the replies of the first waiters. One that still blocks is timed out. */
    List<String> endWaiters(int count) throws IOException {
        List<String> replies = new ArrayList<>();
        main.write(waiterIds.stream()
                .limit(count)
                .map(id -> Wire.encode("CLIENT", "UNBLOCK", id))
                .collect(Collectors.joining()));
        for (int i = 0; i < count; i++) {
            boolean blocked = main.read().equals(":1\r\n");
            replies.add((blocked ? Exchange.STILL_BLOCKED : "") + waiters.get(i).read());
        }
        return replies;
    }

    /** Returns what was published since the last call. */
    List<String> messages() throws IOException {
        List<String> messages = new ArrayList<>();
        for (String message = listener.call("PING"); !message.equals(PONG); message = listener.read()) {
            messages.add(message);
        }
        return messages;
    }

    @Override
    public void close() throws IOException {
        main.close();
        listener.close();
        for (Wire waiter : waiters) {
            waiter.close();
        }
    }
}
