package io.github.embeddedredis.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.differential.Transcript.Turn;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Sends a sequence to both servers, in as few round trips as its blocking commands allow. */
final class Player implements AutoCloseable {
    private static final List<String> DATABASES = List.of("0", "1");

    private final Side theirs;
    private final Side ours;
    private final Changes changes;

    Player(int theirPort, int ourPort, Changes changes) throws IOException {
        this.changes = changes;
        theirs = new Side(theirPort);
        ours = new Side(ourPort);
        List<Command> setup = new ArrayList<>(Scripts.SETUP);
        // A key whose time is over then goes when it is touched, and not when a timer happens to fire.
        setup.add(Command.of("DEBUG", "SET-ACTIVE-EXPIRE", "0"));
        prepare(setup);
    }

    Transcript play(Sequence sequence) throws IOException {
        long start = System.nanoTime();
        reset(sequence);
        List<Turn> turns = new ArrayList<>();
        List<Turn> waiting = new ArrayList<>();
        List<Step> batch = new ArrayList<>();
        for (Step step : sequence.played()) {
            if (step.mayBlock()) {
                turns.addAll(pipeline(batch));
                batch.clear();
                theirs.startWaiter(
                        waiting.size(), sequence.protocol(), step.commands().get(0));
                ours.startWaiter(
                        waiting.size(), sequence.protocol(), step.commands().get(0));
                waiting.add(new Turn(step, new ArrayList<>()));
                turns.add(waiting.get(waiting.size() - 1));
            } else {
                batch.add(step);
            }
        }
        turns.addAll(pipeline(batch));
        List<String> expected = theirs.endWaiters(waiting.size());
        List<String> actual = ours.endWaiters(waiting.size());
        for (int i = 0; i < waiting.size(); i++) {
            Turn turn = waiting.get(i);
            turn.exchanges().add(new Exchange(turn.step().commands().get(0), expected.get(i), actual.get(i)));
        }
        for (String database : DATABASES) {
            turns.addAll(readData(database));
        }
        return new Transcript(
                sequence, turns, theirs.messages(), ours.messages(), (System.nanoTime() - start) / 1_000_000 + 1);
    }

    private void reset(Sequence sequence) throws IOException {
        List<String> config = new ArrayList<>(List.of("CONFIG", "SET"));
        Sequence.DEFAULTS.forEach((name, value) -> {
            if (changes.hasParameter(name)) {
                config.addAll(List.of(name, sequence.settings().getOrDefault(name, value)));
            }
        });
        prepare(List.of(
                Command.of("RESET"),
                Command.of("FLUSHALL", "ASYNC"),
                new Command(config),
                Command.of("HELLO", "" + sequence.protocol())));
    }

    private void prepare(List<Command> commands) throws IOException {
        for (Exchange exchange :
                pipeline(List.of(Step.plain(new Action(commands, true)))).get(0).exchanges()) {
            assertThat(List.of(exchange.expected(), exchange.actual())).noneMatch(reply -> reply.startsWith("-"));
        }
    }

    private List<Turn> readData(String database) throws IOException {
        List<Turn> turns =
                pipeline(List.of(Step.plain("SELECT", database), Step.plain("DBSIZE"), Step.plain("KEYS", "*")));
        List<String> keys = Resp.parse(turns.get(2).exchanges().get(0).expected()).leaves().stream()
                .sorted()
                .toList();
        List<Turn> types =
                pipeline(keys.stream().map(key -> Step.plain("TYPE", key)).toList());
        List<Step> reads = new ArrayList<>();
        for (int i = 0; i < keys.size(); i++) {
            String key = keys.get(i);
            reads.add(Step.plain("PEXPIRETIME", key));
            reads.add(Step.plain("OBJECT", "ENCODING", key));
            reads.addAll(readValue(
                    key, Resp.parse(types.get(i).exchanges().get(0).expected()).text()));
        }
        turns.addAll(types);
        turns.addAll(pipeline(reads));
        return turns;
    }

    private static List<Step> readValue(String key, String type) {
        return switch (type) {
            case "list" -> List.of(Step.plain("LRANGE", key, "0", "-1"));
            case "set" -> List.of(Step.plain("SMEMBERS", key));
            case "zset" -> List.of(Step.plain("ZRANGE", key, "0", "-1", "WITHSCORES"));
            case "stream" -> List.of(Step.plain("XINFO", "STREAM", key, "FULL", "COUNT", "0"));
            case "hash" ->
                List.of(
                        Step.plain("HGETALL", key),
                        Step.plain("HPEXPIRETIME", key, "FIELDS", "8", "a", "b", "c", "d", "e", "1", "2", "3"));
            default -> List.of(Step.plain("GET", key));
        };
    }

    private List<Turn> pipeline(List<Step> steps) throws IOException {
        List<List<Command>> requests = steps.stream().map(Step::requests).toList();
        String raw =
                requests.stream().flatMap(List::stream).map(Command::encoded).collect(Collectors.joining());
        theirs.send(raw);
        ours.send(raw);
        List<Turn> turns = new ArrayList<>();
        for (int i = 0; i < steps.size(); i++) {
            List<Exchange> exchanges = new ArrayList<>();
            for (Command request : requests.get(i)) {
                exchanges.add(new Exchange(request, theirs.read(), ours.read()));
            }
            turns.add(new Turn(steps.get(i), exchanges));
        }
        return turns;
    }

    @Override
    public void close() throws IOException {
        theirs.close();
        ours.close();
    }
}
