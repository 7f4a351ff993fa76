package io.github.embeddedredis.differential;

import io.github.embeddedredis.differential.Judge.Difference;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Plays one seed after another, and keeps a shrunk conversation for each kind of difference. */
final class Campaign {
    private static final int MOST_KINDS = 10;

    private final Grammar grammar = new Grammar();
    private final Coverage coverage = new Coverage();
    private final Map<String, String> cases = new LinkedHashMap<>();
    private final Player player;
    private final Changes changes;
    private final Judge judge;
    private long commands;
    private long nextSeed;
    private int differing;

    Campaign(Player player, Changes changes, long firstSeed) {
        this.player = player;
        this.changes = changes;
        judge = new Judge(changes);
        nextSeed = firstSeed;
    }

    /** Plays at least that many commands. Those that prepare the servers or read the final data do not count. */
    void run(long wanted) throws IOException {
        while (commands < wanted && cases.size() < MOST_KINDS) {
            long seed = nextSeed++;
            try {
                play(seed);
            } catch (IOException failure) {
                throw new IOException("No answer to seed " + seed, failure);
            }
        }
    }

    private void play(long seed) throws IOException {
        Sequence sequence = Sequences.of(grammar, changes, seed);
        commands += sequence.steps().stream()
                .mapToInt(step -> step.commands().size())
                .sum();
        Transcript transcript = player.play(sequence);
        coverage.add(transcript);
        Difference found = judge.firstDifference(transcript).orElse(null);
        if (found == null) {
            return;
        }
        differing++;
        if (!cases.containsKey(found.kind())) {
            Difference smallest = Shrinker.shrink(found, trial -> judge.firstDifference(player.play(trial)));
            cases.put(found.kind(), CaseText.of("seed " + seed + ": " + found.kind(), smallest, changes));
        }
    }

    List<String> cases() {
        return List.copyOf(cases.values());
    }

    Coverage coverage() {
        return coverage;
    }

    @Override
    public String toString() {
        return "%d commands up to seed %d, of which %d sequences differ".formatted(commands, nextSeed - 1, differing);
    }
}
