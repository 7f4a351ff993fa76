package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.internal.value.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** The commands on sorted sets. Those on single members are here, and the others are delegated. */
final class SortedSetCommands implements Family {
    private final Packing packing;

    SortedSetCommands(Config config, Entropy entropy) {
        this.packing = Packing.of("zset", config, entropy);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "zadd" -> call -> zadd(call, false);
            case "zincrby" -> call -> zadd(call, true);
            case "zrem" -> SortedSetCommands::zrem;
            case "zcard" -> SortedSetCommands::zcard;
            case "zscore" -> call -> replyScore(call, call.read(1, SortedSetValue.class), 2);
            case "zmscore" -> SortedSetCommands::zmscore;
            case "zrank" -> call -> zrank(call, false);
            case "zrevrank" -> call -> zrank(call, true);
            case "zrandmember" -> SortedSetCommands::zrandmember;
            case "zscan" -> SortedSetCommands::zscan;
            case "zpopmin", "zpopmax", "bzpopmin", "bzpopmax", "zmpop", "bzmpop" -> SortedSetPops.link(name);
            case "zunion", "zunionstore", "zinter", "zinterstore", "zintercard", "zdiff", "zdiffstore" ->
                new SortedSetAlgebra(packing).link(name);
            default -> new SortedSetRanges(packing).link(name);
        };
    }

    /** ZADD key [NX | XX] [GT | LT] [CH] [INCR] score member [score member ...], and ZINCRBY key increment member */
    private void zadd(Call call, boolean increment) {
        ScoreUpdate update = new ScoreUpdate(increment);
        int first = 2;
        while (first < call.argc()
                && (update.takeCommonOption(call.arg(first)) || update.takeScoreOption(call.arg(first)))) {
            first++;
        }
        if (first == call.argc() || (call.argc() - first) % 2 != 0) {
            throw CommandError.syntax();
        }
        double[] scores = new double[(call.argc() - first) / 2];
        update.check(scores.length);
        for (int i = 0; i < scores.length; i++) {
            scores[i] = Doubles.parse(call.arg(first + 2 * i), Doubles.NOT_A_FLOAT);
        }
        update.run(call, packing, scores, first + 1, 2);
    }

    /** ZREM key member [member ...] */
    private static void zrem(Call call) {
        SortedSetValue set = call.write(1, SortedSetValue.class);
        int removed = 0;
        if (set != null) {
            for (int i = 2; i < call.argc(); i++) {
                removed += set.remove(call.arg(i)) ? 1 : 0;
            }
            SortedSets.reportRemoval(call, 1, set, removed, KeyEvent.ZREM);
        }
        call.reply().integer(removed);
    }

    /** ZCARD key */
    private static void zcard(Call call) {
        SortedSetValue set = call.read(1, SortedSetValue.class);
        call.reply().integer(set == null ? 0 : set.size());
    }

    /** ZMSCORE key member [member ...] */
    private static void zmscore(Call call) {
        SortedSetValue set = call.read(1, SortedSetValue.class);
        call.reply().array(call.argc() - 2L);
        for (int i = 2; i < call.argc(); i++) {
            replyScore(call, set, i);
        }
    }

    private static void replyScore(Call call, @Nullable SortedSetValue set, int memberIndex) {
        SortedSets.replyScoreOrNil(call.reply(), set == null ? Double.NaN : set.score(call.arg(memberIndex)));
    }

    /** ZRANK key member [WITHSCORE], and ZREVRANK */
    private static void zrank(Call call, boolean down) {
        if (call.argc() > 4) {
            throw call.arityError();
        }
        boolean withScore = call.argc() == 4;
        if (withScore && !call.arg(3).is("withscore")) {
            throw CommandError.syntax();
        }
        SortedSetValue set = call.read(1, SortedSetValue.class);
        int rank = set == null ? SortedSetValue.ABSENT : set.rank(call.arg(2));
        ReplyWriter reply = call.reply();
        if (set != null && rank != SortedSetValue.ABSENT) {
            if (withScore) {
                reply.array(2);
            }
            reply.integer(down ? set.size() - 1 - rank : rank);
            if (withScore) {
                reply.doubleValue(set.score(call.arg(2)));
            }
        } else if (withScore) {
            reply.nilArray();
        } else {
            reply.nil();
        }
    }

    /** ZRANDMEMBER key [count [WITHSCORES]] */
    private static void zrandmember(Call call) {
        RandomCount count = call.argc() == 2 ? null : RandomCount.parse(call, "withscores");
        SortedSetValue set = call.read(1, SortedSetValue.class);
        ReplyWriter reply = call.reply();
        if (count == null) {
            reply.bulkOrNil(set == null ? null : set.random().member());
        } else if (set == null) {
            reply.array(0);
        } else {
            count.reply(call, set.size(), set::sample, set::random, drawn -> {
                reply.bulk(drawn.member());
                if (count.withValues()) {
                    reply.doubleValue(drawn.score());
                }
            });
        }
    }

    /** ZSCAN key cursor [MATCH pattern] [COUNT count] */
    private static void zscan(Call call) {
        Scan scan = new Scan(call, 2);
        SortedSetValue set = call.read(1, SortedSetValue.class);
        if (set != null) {
            scan.walk(
                    3,
                    cursor -> set.scan(cursor, (member, score) -> {
                        if (scan.visit(member)) {
                            scan.add(member);
                            // Here alone, Redis prints the scores of a large set with all 17 digits.
                            scan.add(Slice.of(set.isPacked() ? Doubles.format(score) : Doubles.formatInFull(score)));
                        }
                    }));
        }
        scan.reply(set != null);
    }
}
