package io.github.embeddedredis.differential;

import io.github.embeddedredis.differential.Grammar.Line;
import io.github.embeddedredis.generated.Dice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Writes the sequence of a seed. It dwells on a few topics, so that their keys grow a history. */
final class Sequences {
    private static final int STEPS = 400;
    private static final List<String> JUNK = List.of("", "x", "-", "+", "(", " ", "a\r\nb", "\377");
    private static final String NUMBERS = "0 1 -1 2 10 1.5 01 +1 -0 1e2 inf nan 2147483648 9223372036854775807"
            + " -9223372036854775808 9223372036854775808";

    private final Grammar grammar;
    private final Changes changes;
    private final Dice dice;
    private final List<String> topics = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();
    private final Set<String> awaited = new HashSet<>();
    private int waiters;

    private Sequences(Grammar grammar, Changes changes, long seed) {
        this.grammar = grammar;
        this.changes = changes;
        dice = new Dice(seed);
    }

    static Sequence of(Grammar grammar, Changes changes, long seed) {
        return new Sequences(grammar, changes, seed).sequence();
    }

    private Sequence sequence() {
        List<String> all = grammar.topics().stream()
                .filter(topic -> !topic.endsWith(" data"))
                .toList();
        for (int i = dice.between(1, 3); i > 0; i--) {
            topics.add(dice.pick(all));
        }

        for (String topic : all) {
            for (int i = topics.contains(topic) ? dice.between(1, 5) : dice.oneIn(5) ? 1 : 0; i > 0; i--) {
                for (Command command : grammar.write(pick(grammar.lines(topic + " data")), dice, false)) {
                    add(Step.plain(changes.prefaced(new Action(List.of(command), false))));
                }
            }
        }
        topics.addAll(List.copyOf(topics));
        topics.addAll(List.copyOf(topics));
        topics.add("keys");
        while (steps.size() < STEPS) {
            add(step(line(all)));
        }
        return new Sequence(dice.between(2, 3), settings(), steps);
    }

    private void add(Step step) {
        if (!changes.leavesOut(step) && (!step.mayBlock() || waiters++ < Side.WAITERS)) {
            steps.add(step);
            if (step.mayBlock()) {
                step.commands().forEach(command -> awaited.addAll(command.words()));
            }
        }
    }

    private Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>();
        int size = dice.below(3);
        for (String name : new TreeSet<>(Sequence.DEFAULTS.keySet())) {
            if (name.matches("(hash|set|zset)-.*") && size > 0) {
                String small = name.endsWith("value") ? dice.word("3 8 64") : dice.word("0 2 4 8 16");
                settings.put(name, size == 1 ? Sequence.UNREACHED : small);
            }
        }
        if (size == 2) {
            // With a lower limit for integers, the order in which a table gives its members would decide a union's
            // encoding.
            settings.put(
                    "set-max-intset-entries",
                    "" + (Integer.parseInt(settings.get("set-max-listpack-entries")) + dice.below(9)));
        }
        if (dice.oneIn(2)) {
            settings.put("list-max-listpack-size", dice.word("1 2 4 8 128 -1"));
            settings.put("list-compress-depth", dice.word("0 0 1"));
            settings.put("stream-node-max-entries", dice.word("0 1 2 3 5"));
            settings.put("stream-node-max-bytes", dice.word("0 100 4096"));
            settings.put("hll-sparse-max-bytes", dice.word("0 30 200"));
        }
        settings.put("notify-keyspace-events", dice.oneIn(8) ? dice.text("KEKEg$lshzxetmn", 10) : "EAmn");
        return settings;
    }

    private Line line(List<String> all) {
        return pick(grammar.lines(dice.pick(dice.oneIn(12) ? all : topics)));
    }

    private Step step(Line first) {
        if (first.bare()) {
            return Step.plain(action(first));
        }
        List<String> script = dice.oneIn(6) ? pick(Scripts.CALLERS) : List.of();
        if (!dice.oneIn(12)) {
            return new Step(List.of(action(first)), script, "");
        }
        List<Action> actions = Stream.concat(
                        Stream.of(first), Stream.generate(() -> line(topics)).limit(dice.below(5)))
                .filter(line -> !line.bare())
                .map(this::action)
                .toList();
        return new Step(actions, script, dice.oneIn(15) ? "DISCARD" : "EXEC");
    }

    private Action action(Line line) {
        List<Command> commands = grammar.write(line, dice, dice.oneIn(4));
        if (dice.oneIn(10) && !(line.delicate() && commands.size() > 1 && line.bare())) {
            int last = commands.size() - 1;
            commands.set(last, damaged(commands.get(last), line));
        }
        return changes.prefaced(new Action(KnownDifferences.withFreeTargets(commands, awaited), line.delicate()));
    }

    private Command damaged(Command command, Line line) {
        List<String> words = new ArrayList<>(command.words());
        // A delicate command keeps its key, and no number moves to where a time or a size is read.
        int first = Math.min(line.delicate() ? 2 : 1, words.size());
        int at = dice.between(first, words.size());
        boolean inside = at < words.size();
        switch (dice.below(line.delicate() ? 5 : 8)) {
            case 0 -> words.replaceAll(word -> line.keywords().contains(word) ? word.toLowerCase(Locale.ROOT) : word);
            case 1 -> words.subList(at, words.size()).clear();
            case 2 -> words.add(at, dice.pick(line.keywords()));
            case 3 -> words.add(dice.oneIn(2) ? dice.pick(JUNK) : dice.pick(line.keywords()));
            case 4 -> replace(words, at, dice.pick(JUNK));
            case 5 -> replace(words, at, dice.word(NUMBERS));
            case 6 -> words.subList(at, inside ? at + 1 : at).clear();
            default -> {
                if (inside) {
                    Collections.swap(words, at, dice.between(first, words.size() - 1));
                }
            }
        }
        return new Command(words);
    }

    private static void replace(List<String> words, int at, String word) {
        words.subList(at, Math.min(at + 1, words.size())).clear();
        words.add(at, word);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(dice.below(choices.size()));
    }
}
