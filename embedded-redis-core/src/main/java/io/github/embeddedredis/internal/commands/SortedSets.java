package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.value.SortedSetValue;

/** The replies and reports that the commands on sorted sets share. */
final class SortedSets {
    private SortedSets() {}

    /** NaN stands for no score. */
    static void replyScoreOrNil(ReplyWriter reply, double score) {
        if (Double.isNaN(score)) {
            reply.nil();
        } else {
            reply.doubleValue(score);
        }
    }

    static void replyMembers(ReplyWriter reply, SortedSetValue set, Ranks ranks, boolean down, boolean withScores) {
        if (withScores) {
            reply.pairs(ranks.count());
        } else {
            reply.array(ranks.count());
        }
        set.forEach(ranks.from(), ranks.to(), down, (member, score) -> {
            if (withScores) {
                reply.pair();
                reply.bulk(member);
                reply.doubleValue(score);
            } else {
                reply.bulk(member);
            }
        });
    }

    /** Reports that some members were removed, if any were. Redis counts each as a change. */
    static void reportRemoval(Call call, int keyIndex, SortedSetValue set, int removed, KeyEvent event) {
        if (removed > 0) {
            call.effects().count(removed - 1L);
            call.shrunk(keyIndex, set, event);
        }
    }
}
