package io.github.embeddedredis.differential;

import io.github.embeddedredis.differential.Judge.Difference;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Takes from a sequence whatever its difference does not need. */
final class Shrinker {
    private static final int MOST_TRIALS = 1500;

    private final Trial trial;
    private Difference smallest;
    private int trials;

    interface Trial {
        Optional<Difference> run(Sequence sequence) throws IOException;
    }

    private Shrinker(Difference difference, Trial trial) {
        this.smallest = difference;
        this.trial = trial;
    }

    static Difference shrink(Difference difference, Trial trial) throws IOException {
        Shrinker shrinker = new Shrinker(difference, trial);
        Difference before;
        do {
            before = shrinker.smallest;
            shrinker.pass();
        } while (shrinker.smallest != before);
        return before;
    }

    private void pass() throws IOException {
        thin(sequence().steps(), 0, steps -> sequence().with(steps));
        for (int i = 0; i < sequence().steps().size(); i++) {
            simplify(i);
        }
        if (sequence().protocol() == 3) {
            attempt(new Sequence(2, sequence().settings(), sequence().steps()));
        }
        for (String name : sequence().settings().keySet()) {
            Map<String, String> fewer = new TreeMap<>(sequence().settings());
            // These limits go together or not at all, since the judge relies on them.
            fewer.values()
                    .removeIf(value -> value.equals(Sequence.UNREACHED)
                            && value.equals(sequence().settings().get(name)));
            fewer.remove(name);
            if (fewer.size() < sequence().settings().size()) {
                attempt(new Sequence(sequence().protocol(), fewer, sequence().steps()));
            }
        }
    }

    private void simplify(int index) throws IOException {
        thin(step(index).actions(), 1, actions -> replaced(index, step(index).with(actions)));
        Action action = step(index).actions().get(0);
        if (step(index).actions().size() > 1) {
            return;
        }
        if (!step(index).equals(Step.plain(action))) {
            attempt(replaced(index, Step.plain(action)));
        }
        if (!action.delicate() && action.commands().size() == 1) {
            List<String> words = action.commands().get(0).words();
            thin(words.subList(1, words.size()), 0, arguments -> {
                Command shorter = new Command(Stream.concat(Stream.of(words.get(0)), arguments.stream())
                        .toList());
                return replaced(index, step(index).with(List.of(new Action(List.of(shorter), false))));
            });
        }
    }

    /** Tries to do without ever shorter runs of the parts. Their lengths are powers of two, so that pairs stay pairs. */
    private <T> void thin(List<T> parts, int least, Function<List<T>, Sequence> build) throws IOException {
        List<T> kept = parts;
        for (int run = Integer.highestOneBit(parts.size()); run > 0; run /= 2) {
            for (int end = kept.size(); end >= run; end -= run) {
                List<T> fewer = new ArrayList<>(kept);
                fewer.subList(end - run, end).clear();
                if (fewer.size() >= least && attempt(build.apply(fewer))) {
                    kept = fewer;
                }
            }
        }
    }

    private boolean attempt(Sequence candidate) throws IOException {
        if (trials++ >= MOST_TRIALS
                || candidate.steps().stream().filter(Step::mayBlock).count() > Side.WAITERS) {
            return false;
        }
        Optional<Difference> found =
                trial.run(candidate).filter(difference -> difference.kind().equals(smallest.kind()));
        smallest = found.orElse(smallest);
        return found.isPresent();
    }

    private Sequence replaced(int index, Step step) {
        List<Step> steps = new ArrayList<>(sequence().steps());
        steps.set(index, step);
        return sequence().with(steps);
    }

    private Step step(int index) {
        return sequence().steps().get(index);
    }

    private Sequence sequence() {
        return smallest.transcript().sequence();
    }
}
