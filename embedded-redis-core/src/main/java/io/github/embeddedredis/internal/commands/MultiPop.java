package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;

/**
 * The arguments that {@code LMPOP}, {@code ZMPOP} and their blocking forms share: numkeys key [key ...] end [COUNT n].
 *
 * @param firstKey the index of the first key
 * @param lastKey the index of the last one
 * @param front whether the first of the two words for an end was given
 * @param count the most elements to pop
 */
record MultiPop(int firstKey, int lastKey, boolean front, long count) {
    static MultiPop parse(Call call, int numkeysIndex, String frontWord, String backWord) {
        long keys = call.longArg(numkeysIndex, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        if (keys >= call.argc() - numkeysIndex - 1L) {
            throw CommandError.syntax();
        }
        int end = numkeysIndex + (int) keys + 1;
        if (!call.arg(end).is(frontWord) && !call.arg(end).is(backWord)) {
            throw CommandError.syntax();
        }
        boolean counted = end + 2 < call.argc() && call.arg(end + 1).is("count");
        long count = counted ? call.longArg(end + 2, 1, Long.MAX_VALUE, "count should be greater than 0") : 1;
        if (call.argc() > end + (counted ? 3 : 1)) {
            throw CommandError.syntax();
        }
        return new MultiPop(numkeysIndex + 1, end - 1, call.arg(end).is(frontWord), count);
    }
}
