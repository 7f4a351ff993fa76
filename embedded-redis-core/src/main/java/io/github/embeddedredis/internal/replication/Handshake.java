package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a replica says to its master before it gets any data, one request at a time. */
final class Handshake {
    /** The master's decision: to send a snapshot of this stream at this offset, or to go on under this id. */
    record Outcome(boolean isFull, String streamId, long offset) {}

    /** The master has answered {@code PSYNC} with an error. */
    static final class Refused extends IOException {
        private static final long serialVersionUID = 1L;

        Refused(String answer) {
            super("the master refused to synchronize: " + shown(answer));
        }
    }

    private static final Pattern FULL = Pattern.compile("\\+FULLRESYNC ([0-9a-fA-F]{40}) (\\d{1,18})");
    private static final Pattern PARTIAL = Pattern.compile("\\+CONTINUE(?: ([0-9a-fA-F]{40}))?");

    private final Channel channel;
    private final History history;
    private final ArrayDeque<List<String>> requests = new ArrayDeque<>();
    private String asked = "";

    Handshake(Node node, Channel channel, History history, boolean failover) {
        this.channel = channel;
        this.history = history;
        requests.add(List.of("PING"));
        String user = node.setting("masteruser").text();
        String password = node.setting("masterauth").text();
        if (!password.isEmpty()) {
            requests.add(user.isEmpty() ? List.of("AUTH", password) : List.of("AUTH", user, password));
        }
        requests.add(List.of("REPLCONF", "listening-port", Long.toString(announcedPort(node))));
        String address = node.setting("replica-announce-ip").text();
        if (!address.isEmpty()) {
            requests.add(List.of("REPLCONF", "ip-address", address));
        }
        requests.add(List.of("REPLCONF", "capa", "eof", "capa", "psync2"));
        List<String> psync = new ArrayList<>(
                history.hasBacklog()
                        ? List.of("PSYNC", history.id(), Long.toString(history.offset() + 1))
                        : List.of("PSYNC", "?", "-1"));
        if (failover) {
            psync.add("FAILOVER");
        }
        requests.add(psync);
    }

    private static long announcedPort(Node node) {
        long announced = node.setting("replica-announce-port").number();
        long tls = node.setting("tls-replication").isYes()
                ? node.setting("tls-port").number()
                : 0;
        return announced != 0
                ? announced
                : tls != 0 ? tls : node.setting("port").number();
    }

    void askNext() {
        List<String> request = requests.remove();
        asked = request.get(0);
        channel.send(request.toArray(new String[0]));
    }

    boolean awaitsDecision() {
        return requests.isEmpty();
    }

    /** Takes the answers that have come, and returns null if more are needed. */
    @Nullable
    Outcome advance() throws IOException {
        for (String line = channel.line(); line != null; line = channel.line()) {
            // A master that cannot start a snapshot yet sends empty lines.
            if (!line.isEmpty()) {
                if (awaitsDecision()) {
                    return decision(line);
                }
                check(line);
                askNext();
            }
        }
        return null;
    }

    /** A master may refuse the ping until it knows who asks, and an old one lacks some options. */
    private void check(String answer) throws IOException {
        boolean tolerated = asked.equals("REPLCONF")
                || (asked.equals("PING") && answer.matches("-(NOAUTH|NOPERM|ERR operation not permitted).*"));
        if (answer.startsWith("+") || (tolerated && answer.startsWith("-"))) {
            return;
        }
        throw new IOException(
                (asked.equals("AUTH") ? "Unable to AUTH to MASTER: " : "Error reply to " + asked + " from master: ")
                        + shown(answer));
    }

    private Outcome decision(String answer) throws IOException {
        Matcher full = FULL.matcher(answer);
        if (full.matches()) {
            return new Outcome(true, full.group(1), Long.parseLong(full.group(2)));
        }
        Matcher partial = PARTIAL.matcher(answer);
        if (partial.matches() && history.hasBacklog()) {
            return new Outcome(false, Objects.requireNonNullElse(partial.group(1), history.id()), history.offset());
        }
        throw new Refused(answer);
    }

    static String shown(String answer) {
        return Text.fromWire(Text.cut(answer, 200));
    }
}
