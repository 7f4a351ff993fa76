package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.SortedSetValue;
import java.util.function.Predicate;

/** The two ends of a range in a sorted set, as a command gave them. */
sealed interface MemberRange {
    /** What the ends are. */
    enum By {
        RANK,
        SCORE,
        LEX;

        /** Reads two arguments. Going down, a range of scores or members has its high end first. */
        MemberRange parse(Call call, int index, boolean down) {
            Slice low = call.arg(down ? index + 1 : index);
            Slice high = call.arg(down ? index : index + 1);
            return switch (this) {
                case RANK -> new Positions(call.longArg(index), call.longArg(index + 1));
                case SCORE -> new Scores(ScoreEnd.parse(low), ScoreEnd.parse(high));
                case LEX -> new Names(NameEnd.parse(low), NameEnd.parse(high));
            };
        }
    }

    /** Finds the members for a walk upward or downward. */
    Ranks locate(SortedSetValue set, boolean down);

    /** Positions along the walk, both included. A negative one counts from its end. */
    record Positions(long start, long stop) implements MemberRange {
        @Override
        public Ranks locate(SortedSetValue set, boolean down) {
            long first = start < 0 ? Math.max(start + set.size(), 0) : start;
            long last = stop < 0 ? stop + set.size() : Math.min(stop, set.size());
            return last < first ? Ranks.NONE : Ranks.all(set).part(first, last - first + 1, down);
        }
    }

    record Scores(ScoreEnd low, ScoreEnd high) implements MemberRange {
        @Override
        public Ranks locate(SortedSetValue set, boolean down) {
            int from = set.countBelow(low.score(), low.open());
            return new Ranks(from, Math.max(from, set.countBelow(high.score(), !high.open())));
        }
    }

    record ScoreEnd(double score, boolean open) {
        static ScoreEnd parse(Slice text) {
            boolean open = !text.isEmpty() && text.at(0) == '(';
            double score = Doubles.parseLeniently(open ? text.sub(1, text.length()) : text);
            if (Double.isNaN(score)) {
                throw CommandError.err("min or max is not a float");
            }
            return new ScoreEnd(score, open);
        }
    }

    /** Meant for members of one score. With several scores, this is the first run of members that lie in the range. */
    record Names(NameEnd low, NameEnd high) implements MemberRange {
        @Override
        public Ranks locate(SortedSetValue set, boolean down) {
            Predicate<Slice> tooLow = member -> low.excludes(member, -1);
            Predicate<Slice> tooHigh = member -> high.excludes(member, 1);
            if (tooLow.test(set.at(set.size() - 1).member())
                    || tooHigh.test(set.at(0).member())) {
                return Ranks.NONE;
            }
            int skipped = set.run(0, down, down ? tooHigh : tooLow);
            return Ranks.all(set).part(skipped, set.run(skipped, down, (down ? tooLow : tooHigh).negate()), down);
        }
    }

    /** The mark is {@code [} or {@code (} before a name, or {@code -} or {@code +} for beyond all names. */
    record NameEnd(int mark, Slice name) {
        static NameEnd parse(Slice text) {
            int mark = text.isEmpty() ? 0 : text.at(0);
            boolean alone = text.length() <= 1 || text.at(1) == 0;
            if (mark != '[' && mark != '(' && !(alone && (mark == '-' || mark == '+'))) {
                throw CommandError.err("min or max not valid string range item");
            }
            return new NameEnd(mark, text.sub(1, text.length()));
        }

        /** Whether a member lies outside this end, where outside is below for a side of -1 and above for 1. */
        boolean excludes(Slice member, int side) {
            int order = mark == '-' ? 1 : mark == '+' ? -1 : Integer.signum(member.compareTo(name));
            return order == side || (order == 0 && mark == '(');
        }
    }
}
