package io.github.embeddedredis.differential;

import io.github.embeddedredis.differential.Transcript.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds the first difference in a transcript that nothing explains. */
final class Judge {
    /** The kind of a difference in what was published. */
    static final String MESSAGES = "notifications";

    private static final Resp NOTHING = Resp.parse("_\r\n");

    private final Changes changes;

    /**
     * @param kind the name of the command whose replies differ, or {@link #MESSAGES}
     * @param turn the index of its turn
     */
    record Difference(Transcript transcript, String kind, int turn) {}

    Judge(Changes changes) {
        this.changes = changes;
    }

    Optional<Difference> firstDifference(Transcript transcript) {

        for (int i = 0; i < transcript.turns().size(); i++) {
            Turn turn = transcript.turns().get(i);
            if (turn.exchanges().stream()
                    .allMatch(exchange -> exchange.expected().equals(exchange.actual()))) {
                continue;
            }
            for (Outcome outcome : outcomes(turn)) {
                if (!outcome.agrees() && !normalise(outcome, transcript).agrees()) {
                    return Optional.of(
                            new Difference(transcript, outcome.command().name(), i));
                }
            }
        }
        return transcript.expectedMessages().equals(transcript.actualMessages())
                        || Chance.ordered(transcript.expectedMessages())
                                .equals(Chance.ordered(transcript.actualMessages()))
                ? Optional.empty()
                : Optional.of(
                        new Difference(transcript, MESSAGES, transcript.turns().size() - 1));
    }

    private Outcome normalise(Outcome outcome, Transcript transcript) {
        boolean ordered = transcript.sequence().staysPacked()
                && (changes.packsSets() || !outcome.command().name().startsWith("s"));
        Outcome certain = new Clocks(transcript.millis()).align(Chance.remove(outcome, ordered));
        return changes.remove(KnownDifferences.remove(certain, transcript.sequence()));
    }

    /** Pairs each command with its reply, which in a transaction is a part of that of {@code EXEC}. */
    static List<Outcome> outcomes(Turn turn) {
        Step step = turn.step();
        List<Command> commands = new ArrayList<>(step.commands());
        if (step.isTransaction()) {
            commands.add(0, Command.of("MULTI"));
            commands.add(Command.of(step.ending()));
        }
        List<Outcome> outcomes = new ArrayList<>();
        List<Command> queued = new ArrayList<>();
        for (int i = 0; i < commands.size(); i++) {
            Resp expected = Resp.parse(turn.exchanges().get(i).expected());
            Resp actual = Resp.parse(turn.exchanges().get(i).actual());
            if (expected.type() == '+' && expected.text().equals("QUEUED")) {
                queued.add(commands.get(i));
            }
            int size = queued.size();
            if (size > 0 && expected.items().size() == size && actual.items().size() == size) {
                for (int j = 0; j < size; j++) {
                    add(outcomes, step, queued.get(j), expected.item(j), actual.item(j));
                }
            } else {
                add(outcomes, step, commands.get(i), expected, actual);
            }
        }
        return outcomes;
    }

    private static void add(List<Outcome> outcomes, Step step, Command command, Resp expected, Resp actual) {
        Resp before =
                outcomes.isEmpty() ? NOTHING : outcomes.get(outcomes.size() - 1).actual();
        outcomes.add(new Outcome(step, command, expected, actual, before));
    }
}
