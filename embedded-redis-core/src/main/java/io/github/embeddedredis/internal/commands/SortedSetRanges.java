package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.commands.MemberRange.By;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.internal.value.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** The commands that list, store, count or remove a range of a sorted set. */
final class SortedSetRanges implements Family {
    private final Packing packing;

    SortedSetRanges(Packing packing) {
        this.packing = packing;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "zrange" -> call -> list(call, null, false);
            case "zrevrange" -> call -> list(call, By.RANK, true);
            case "zrangebyscore" -> call -> list(call, By.SCORE, false);
            case "zrevrangebyscore" -> call -> list(call, By.SCORE, true);
            case "zrangebylex" -> call -> list(call, By.LEX, false);
            case "zrevrangebylex" -> call -> list(call, By.LEX, true);
            case "zrangestore" -> this::zrangestore;
            case "zcount" -> call -> count(call, By.SCORE);
            case "zlexcount" -> call -> count(call, By.LEX);
            case "zremrangebyrank" -> call -> remove(call, By.RANK, KeyEvent.ZREMRANGEBYRANK);
            case "zremrangebyscore" -> call -> remove(call, By.SCORE, KeyEvent.ZREMRANGEBYSCORE);
            case "zremrangebylex" -> call -> remove(call, By.LEX, KeyEvent.ZREMRANGEBYLEX);
            default -> null;
        };
    }

    /** ZRANGE key start stop [BYSCORE | BYLEX] [REV] [LIMIT offset count] [WITHSCORES], and its older forms */
    private static void list(Call call, @Nullable By by, boolean down) {
        Query query = Query.parse(call, false, by, down);
        SortedSetValue set = call.read(1, SortedSetValue.class);
        if (set == null) {
            call.reply().array(0);
        } else {
            SortedSets.replyMembers(call.reply(), set, query.select(set), query.down(), query.withScores());
        }
    }

    /** ZRANGESTORE destination source start stop [BYSCORE | BYLEX] [REV] [LIMIT offset count] */
    private void zrangestore(Call call) {
        Query query = Query.parse(call, true, null, false);
        SortedSetValue source = call.read(2, SortedSetValue.class);
        SortedSetValue result = new SortedSetValue(packing);
        if (source != null) {
            Ranks ranks = query.select(source);
            // Otherwise Redis starts with a packed set, which shows because that drops the sign of a zero.
            if (query.range() instanceof MemberRange.Positions) {
                result.expect(ranks.count());
            }
            source.forEach(ranks.from(), ranks.to(), query.down(), (member, score) -> {
                call.heap().hold(result.footprint() + member.length());
                result.put(member, score);
            });
        }
        call.store(1, result, KeyEvent.ZRANGESTORE);
        call.reply().integer(result.size());
    }

    /** ZCOUNT key min max, and ZLEXCOUNT */
    private static void count(Call call, By by) {
        MemberRange range = by.parse(call, 2, false);
        SortedSetValue set = call.read(1, SortedSetValue.class);
        call.reply().integer(set == null ? 0 : range.locate(set, false).count());
    }

    /** ZREMRANGEBYRANK key start stop, ZREMRANGEBYSCORE and ZREMRANGEBYLEX */
    private static void remove(Call call, By by, KeyEvent event) {
        MemberRange range = by.parse(call, 2, false);
        SortedSetValue set = call.write(1, SortedSetValue.class);
        Ranks ranks = Ranks.NONE;
        if (set != null) {
            ranks = range.locate(set, false);
            set.removeRanks(ranks.from(), ranks.to());
            SortedSets.reportRemoval(call, 1, set, ranks.count(), event);
        }
        call.reply().integer(ranks.count());
    }

    /** A negative limit is none. */
    private record Query(MemberRange range, boolean down, long offset, long limit, boolean withScores) {
        /** The older commands fix the kind of range and the direction, and take no option for either. */
        static Query parse(Call call, boolean storing, @Nullable By fixed, boolean fixedDown) {
            int ends = storing ? 3 : 2;
            By by = fixed == null ? By.RANK : fixed;
            boolean down = fixedDown;
            long offset = 0;
            long limit = -1;
            boolean withScores = false;
            for (int i = ends + 2; i < call.argc(); i++) {
                Slice option = call.arg(i);
                if (option.is("withscores") && !storing) {
                    withScores = true;
                } else if (option.is("limit") && i + 2 < call.argc()) {
                    offset = call.longArg(++i);
                    limit = call.longArg(++i);
                } else if (fixed == null && !down && option.is("rev")) {
                    down = true;
                } else if (fixed == null && by == By.RANK && (option.is("byscore") || option.is("bylex"))) {
                    by = option.is("bylex") ? By.LEX : By.SCORE;
                } else {
                    throw CommandError.syntax();
                }
            }
            if (by == By.RANK && limit != -1) {
                throw CommandError.err(
                        "syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
            }
            if (by == By.LEX && withScores) {
                throw CommandError.err("syntax error, WITHSCORES not supported in combination with BYLEX");
            }
            return new Query(by.parse(call, ends, down), down, by == By.RANK ? 0 : offset, limit, withScores);
        }

        Ranks select(SortedSetValue set) {
            Ranks ranks = range.locate(set, down);
            // In Redis 7.4 a negative offset finds nothing in a packed set, but counts from the end in a large one.
            long skipped = offset < 0 && !set.isPacked() ? offset + ranks.count() : offset;
            return ranks.part(skipped, limit < 0 ? Long.MAX_VALUE : limit, down);
        }
    }
}
