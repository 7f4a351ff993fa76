package io.github.embeddedredis.differential;

import io.github.embeddedredis.differential.Judge.Difference;
import io.github.embeddedredis.differential.Transcript.Turn;
import io.github.embeddedredis.support.Conversation;
import java.util.ArrayList;
import java.util.List;

/** Writes a difference as a conversation with Redis's replies. Where ours are others, they follow as comments. */
final class CaseText {
    private final StringBuilder text = new StringBuilder();
    private final Transcript transcript;

    private CaseText(Transcript transcript) {
        this.transcript = transcript;
    }

    static String of(String title, Difference difference, Changes changes) {
        CaseText writer = new CaseText(difference.transcript());
        boolean messages = difference.kind().equals(Judge.MESSAGES);
        writer.line("== " + title);
        writer.setup(changes, messages);
        writer.turns(difference.turn(), messages);
        if (messages) {
            writer.messages();
        }
        return writer.text.toString();
    }

    private void setup(Changes changes, boolean messages) {
        transcript.sequence().settings().forEach((name, value) -> {
            if (changes.hasParameter(name)) {
                line("> " + Command.of("CONFIG", "SET", name, value));
                line("< +OK\\r\\n");
            }
        });
        if (transcript.sequence().steps().stream()
                .anyMatch(step ->
                        !step.script().isEmpty() && !step.script().get(1).contains(" "))) {
            Scripts.SETUP.forEach(command -> silently("", command));
        }
        if (messages) {
            line("2> PSUBSCRIBE *");
            line("< *3\\r\\n$10\\r\\npsubscribe\\r\\n$1\\r\\n*\\r\\n:1\\r\\n");
        }
        protocol("");
    }

    private void turns(int last, boolean messages) {
        int steps = transcript.sequence().played().size();
        List<Exchange> waiting = new ArrayList<>();
        for (Turn turn : transcript.turns().subList(0, steps)) {
            if (turn.step().mayBlock()) {
                String connection = "" + (3 + waiting.size());
                protocol(connection);
                line(connection + ">> " + turn.exchanges().get(0).request());
                waiting.add(turn.exchanges().get(0));
            } else {
                turn.exchanges().forEach(this::exchange);
            }
        }
        for (int i = 0; i < waiting.size(); i++) {
            Exchange exchange = waiting.get(i);
            if (exchange.expected().startsWith(Exchange.STILL_BLOCKED)) {
                line("# " + (3 + i) + " still blocks");
                ours(exchange.expected(), exchange.actual());
            } else {
                line((3 + i) + "?");
                replies(exchange.expected(), exchange.actual());
            }
        }
        // Of the reads of the final data, only the one that differs matters, unless one has published something.
        for (int i = steps; i <= last; i++) {
            Exchange read = transcript.turns().get(i).exchanges().get(0);
            if (i == last
                    || read.request().name().equals("select")
                    || (messages && read.request().name().startsWith("h"))) {
                exchange(read);
            }
        }
    }

    private void messages() {
        List<String> expected = transcript.expectedMessages();
        List<String> actual = transcript.actualMessages();
        for (int i = 0; i < expected.size(); i++) {
            line("2?");
            replies(expected.get(i), i < actual.size() ? actual.get(i) : "nothing");
        }
        line("2> PING");
        replies(Side.PONG, actual.size() > expected.size() ? actual.get(expected.size()) : Side.PONG);
    }

    private void protocol(String connection) {
        if (transcript.sequence().protocol() == 3) {
            silently(connection, Command.of("HELLO", "3"));
        }
    }

    private void silently(String connection, Command command) {
        line(connection + ">> CLIENT REPLY SKIP");
        line(connection + ">> " + command);
    }

    private void exchange(Exchange exchange) {
        line("> " + exchange.request());
        replies(exchange.expected(), exchange.actual());
    }

    private void replies(String expected, String actual) {
        line("< " + Conversation.escape(expected));
        ours(expected, actual);
    }

    private void ours(String expected, String actual) {
        if (!actual.equals(expected)) {
            line("# here: " + Conversation.escape(actual));
        }
    }

    private void line(String line) {
        text.append(line).append('\n');
    }
}
