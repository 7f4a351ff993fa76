package io.github.embeddedredis.internal.propagation;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamId;
import java.util.Arrays;

/**
 * The commands that one step has given rise to so far. They wait for its end, since only then is it known whether they
 * need a transaction. Running out of memory here must not fail a change that has been made, so it only spoils the step.
 */
final class Effects implements Rewrite {
    // The numbers that are kept of each command.
    private static final int DATABASE = 0;
    private static final int TARGETS = 1;
    private static final int WORDS = 2;
    private static final int START = 3;
    private static final int NUMBERS = 4;
    private static final int KEPT_COMMANDS = 64;

    private final CommandBuffer words = new CommandBuffer();
    private int[] commands = new int[KEPT_COMMANDS * NUMBERS];
    private int count;
    private boolean spoiled;
    private boolean loose;

    /** Begins the next command. */
    Rewrite begin(int database, int targets) {
        if (count * NUMBERS == commands.length) {
            try {
                commands = Arrays.copyOf(commands, 2 * commands.length);
            } catch (OutOfMemoryError exhausted) {
                spoil();
            }
        }
        if (spoiled) {
            return NOWHERE;
        }
        int at = count++ * NUMBERS;
        commands[at + DATABASE] = database;
        commands[at + TARGETS] = targets;
        commands[at + WORDS] = 0;
        commands[at + START] = words.size();
        return this;
    }

    @Override
    public Rewrite add(Slice word) {
        try {
            words.word(word);
            return counted();
        } catch (OutOfMemoryError exhausted) {
            return spoil();
        }
    }

    @Override
    public Rewrite add(String word) {
        return add(Slice.of(word));
    }

    @Override
    public Rewrite add(long number) {
        return add(Slice.of(number));
    }

    @Override
    public Rewrite add(StreamId id) {
        return add(id.text());
    }

    @Override
    public Rewrite add(Request request, int from, int to) {
        for (int i = from; i < to && !spoiled; i++) {
            add(request.get(i));
        }
        return this;
    }

    private Rewrite counted() {
        if (!spoiled) {
            commands[(count - 1) * NUMBERS + WORDS]++;
        }
        return this;
    }

    /** Drops the commands, which no longer tell what the step has done. */
    Rewrite spoil() {
        clear();
        spoiled = true;
        return NOWHERE;
    }

    void loosen() {
        loose = true;
    }

    /** Whether the commands may be seen one by one. */
    boolean isLoose() {
        return loose;
    }

    boolean isSpoiled() {
        return spoiled;
    }

    int count() {
        return count;
    }

    int database(int command) {
        return commands[command * NUMBERS + DATABASE];
    }

    boolean isFor(int command, Target target) {
        return (commands[command * NUMBERS + TARGETS] & target.mask()) != 0;
    }

    int wordCount(int command) {
        return commands[command * NUMBERS + WORDS];
    }

    Slice encodedWords(int command) {
        int end = command + 1 < count ? commands[(command + 1) * NUMBERS + START] : words.size();
        return words.view(commands[command * NUMBERS + START], end);
    }

    void clear() {
        count = 0;
        spoiled = false;
        loose = false;
        words.clear();
        if (commands.length > KEPT_COMMANDS * NUMBERS) {
            commands = new int[KEPT_COMMANDS * NUMBERS];
        }
    }
}
