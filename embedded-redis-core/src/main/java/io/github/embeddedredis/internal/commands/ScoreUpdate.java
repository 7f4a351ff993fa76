package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.internal.value.SortedSetValue;

/** One call of {@code ZADD}, {@code ZINCRBY} or {@code GEOADD}: its conditions, the change and the reply. */
final class ScoreUpdate {
    private boolean increment;
    private boolean onlyNew;
    private boolean onlyExisting;
    private boolean onlyHigher;
    private boolean onlyLower;
    private boolean countMoved;
    private int added;
    private int moved;

    ScoreUpdate(boolean increment) {
        this.increment = increment;
    }

    /** Returns false unless the word is NX, XX or CH. */
    boolean takeCommonOption(Slice word) {
        if (word.is("nx")) {
            onlyNew = true;
        } else if (word.is("xx")) {
            onlyExisting = true;
        } else if (word.is("ch")) {
            countMoved = true;
        } else {
            return false;
        }
        return true;
    }

    /** Returns false unless the word is GT, LT or INCR, which make no sense for places. */
    boolean takeScoreOption(Slice word) {
        if (word.is("gt")) {
            onlyHigher = true;
        } else if (word.is("lt")) {
            onlyLower = true;
        } else if (word.is("incr")) {
            increment = true;
        } else {
            return false;
        }
        return true;
    }

    boolean excludesEveryMember() {
        return onlyNew && onlyExisting;
    }

    void check(int members) {
        if (excludesEveryMember()) {
            throw CommandError.err("XX and NX options at the same time are not compatible");
        }
        if (onlyHigher ? onlyLower || onlyNew : onlyLower && onlyNew) {
            throw CommandError.err("GT, LT, and/or NX options at the same time are not compatible");
        }
        if (increment && members > 1) {
            throw CommandError.err("INCR option supports a single increment-element pair");
        }
    }

    /** Gives the scores to the members, which stand in the arguments {@code stride} apart, and replies. */
    void run(Call call, Packing packing, double[] scores, int firstMember, int stride) {
        SortedSetValue set = call.write(1, SortedSetValue.class);
        if (set == null && !onlyExisting) {
            set = call.create(1, new SortedSetValue(packing));
        }
        double last = Double.NaN;
        if (set != null) {
            set.expect(scores.length);
            for (int i = 0; i < scores.length; i++) {
                last = apply(set, call.arg(firstMember + i * stride), scores[i]);
            }
        }
        if (added + moved > 0) {
            call.effects().count(added + moved - 1L);
            call.changed(1, increment ? KeyEvent.ZINCR : KeyEvent.ZADD);
        }
        if (increment) {
            SortedSets.replyScoreOrNil(call.reply(), last);
        } else {
            call.reply().integer(countMoved ? added + moved : added);
        }
    }

    /** Returns the member's new score, or NaN if a condition kept it from getting one. */
    private double apply(SortedSetValue set, Slice member, double given) {
        boolean plain = !(increment || onlyNew || onlyExisting || onlyHigher || onlyLower);
        double score = plain ? given : decide(set.score(member), given);
        if (!Double.isNaN(score)) {
            double old = set.put(member, score);
            if (Double.isNaN(old)) {
                added++;
            } else if (old != score) {
                moved++;
            }
        }
        return score;
    }

    private double decide(double old, double given) {
        if (Double.isNaN(old)) {
            return onlyExisting ? Double.NaN : given;
        }
        if (onlyNew) {
            return Double.NaN;
        }
        double score = increment ? old + given : given;
        if (Double.isNaN(score)) {
            throw CommandError.err("resulting score is not a number (NaN)");
        }
        return (onlyHigher && score <= old) || (onlyLower && score >= old) ? Double.NaN : score;
    }
}
