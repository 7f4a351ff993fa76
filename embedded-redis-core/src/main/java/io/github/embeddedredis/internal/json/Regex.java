package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A regular expression as an automaton that is in all its possible states at once (Thompson, 1968). So a search takes
 * time in proportion to the text, where {@code java.util.regex} can take exponential time or overflow the stack.
 */
final class Regex {
    /** The letter before the text's start and after its end. */
    static final int EDGE = -1;

    private static final int MOST_STATES = 20_000;
    // Enough for a state whose letter has a compiled class.
    private static final int STATE_BYTES = 512;

    sealed interface Term {}

    record Letter(IntPredicate test) implements Term {}

    /** A condition on the letters around a position. */
    record Anchor(BiPredicate<Integer, Integer> test) implements Term {}

    record Series(List<Term> terms) implements Term {}

    record Choice(List<Term> terms) implements Term {}

    /** A most of -1 is no limit. */
    record Repeat(Term term, int least, int most) implements Term {}

    /** A letter to read or an anchor to pass, or neither, and the states that follow. */
    private static final class State {
        final @Nullable Term test;
        final List<State> next = new ArrayList<>(2);
        long reachedAt;

        State(@Nullable Term test) {
            this.test = test;
        }
    }

    private final State found = new State(null);
    private final State start;
    private int size;
    // Counts the positions of all searches, so that no marks have to be cleared.
    private long position;

    Regex(Term term) {
        start = build(term, found);
    }

    static JsonError tooLarge() {
        return new JsonError("ERR the regular expression is too large");
    }

    long footprint() {
        return (long) size * STATE_BYTES;
    }

    boolean isFoundIn(Slice utf8) {
        ArrayDeque<State> open = new ArrayDeque<>();
        List<State> moved = new ArrayList<>();
        int before = EDGE;
        for (int at = 0; ; ) {
            int letter = EDGE;
            if (at < utf8.length()) {
                int first = utf8.at(at++);
                int more = first < 0x80 ? 0 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
                for (letter = more == 0 ? first : first & (0x3F >> more); more > 0; more--) {
                    letter = (letter << 6) | (utf8.at(at++) & 0x3F);
                }
            }
            position++;
            open.add(start);
            while (!open.isEmpty()) {
                follow(open.pop(), before, letter, open, moved);
            }
            if (found.reachedAt == position || letter == EDGE) {
                return found.reachedAt == position;
            }
            open.addAll(moved);
            moved.clear();
            before = letter;
        }
    }

    private void follow(State state, int before, int letter, ArrayDeque<State> open, List<State> moved) {
        if (state.reachedAt == position) {
            return;
        }
        state.reachedAt = position;
        if (state.test instanceof Letter wanted) {
            if (letter != EDGE && wanted.test().test(letter)) {
                moved.add(state.next.get(0));
            }
        } else if (!(state.test instanceof Anchor anchor) || anchor.test().test(before, letter)) {
            open.addAll(state.next);
        }
    }

    /** Returns the state from which the term leads to another. Every term adds a state, so that repeats are bounded. */
    private State build(Term term, State then) {
        if (++size > MOST_STATES) {
            throw tooLarge();
        }
        State state = new State(term instanceof Letter || term instanceof Anchor ? term : null);
        State rest = then;
        if (term instanceof Choice choice) {
            for (Term option : choice.terms()) {
                state.next.add(build(option, then));
            }
            return state;
        } else if (term instanceof Series series) {
            for (int i = series.terms().size() - 1; i >= 0; i--) {
                rest = build(series.terms().get(i), rest);
            }
        } else if (term instanceof Repeat repeat) {
            rest = repeated(repeat, then);
        }
        state.next.add(rest);
        return state;
    }

    private State repeated(Repeat repeat, State then) {
        State rest = then;
        int needed = repeat.least();
        if (repeat.most() < 0) {
            State loop = new State(null);
            State body = build(repeat.term(), loop);
            loop.next.addAll(List.of(body, then));
            rest = needed-- > 0 ? body : loop;
        }
        for (int i = repeat.least(); i < repeat.most(); i++) {
            State optional = new State(null);
            optional.next.addAll(List.of(build(repeat.term(), rest), then));
            rest = optional;
        }
        for (int i = 0; i < needed; i++) {
            rest = build(repeat.term(), rest);
        }
        return rest;
    }
}
