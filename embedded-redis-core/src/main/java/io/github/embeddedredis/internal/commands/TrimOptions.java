package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamTrim;
import org.jspecify.annotations.Nullable;

/** Gathers {@code MAXLEN|MINID [=|~] threshold [LIMIT count]} and the {@link ReferencePolicy}, which {@code XADD} and {@code XTRIM} share. */
final class TrimOptions {
    private static final long ABSENT = -1;

    // An approximate trim without LIMIT stops after this many blocks' worth of entries, so that it cannot stall.
    private static final long DEFAULT_BLOCKS = 100;
    private static final long FALLBACK_LIMIT = 10_000;
    private static final long MAX_DEFAULT_LIMIT = 1_000_000;

    private long maxLength = ABSENT;
    private @Nullable StreamId minId;
    private boolean approximate;
    private long limit = ABSENT;
    private @Nullable ReferencePolicy policy;

    /** Reads the option at an index and returns the index after it, or the same index if it is none of these. */
    int read(Call call, int index) {
        if (policy == null) {
            policy = ReferencePolicy.of(call.arg(index));
            if (policy != null) {
                return index + 1;
            }
        }
        if (index + 1 >= call.argc()) {
            return index;
        }
        Slice option = call.arg(index);
        if (option.is("limit")) {
            long given = notNegative(call, index + 1, "LIMIT");
            // Redis leaves the limit standing when it rewrites a trim as an exact one.
            limit = call.client().isRepeating() ? ABSENT : given;
            return index + 2;
        }
        boolean byLength = option.is("maxlen");
        if (!byLength && !option.is("minid")) {
            return index;
        }
        if (hasThreshold()) {
            throw CommandError.err("syntax error, MAXLEN and MINID options at the same time are not compatible");
        }
        int at = index + 1;
        if (at + 1 < call.argc()) {
            approximate = call.arg(at).is("~");
            at += approximate || call.arg(at).is("=") ? 1 : 0;
        }
        if (byLength) {
            maxLength = notNegative(call, at, "MAXLEN");
        } else {
            minId = StreamIds.exact(call.arg(at));
        }
        return at + 1;
    }

    /** Returns the policy if one was named, which only Redis 8 can read. */
    @Nullable
    ReferencePolicy policy() {
        return policy;
    }

    /** Returns the trim that was asked for, if any. */
    @Nullable
    StreamTrim optional(long blockEntries) {
        return hasThreshold() || limit != ABSENT ? checked(blockEntries) : null;
    }

    /** Returns the trim of a command that must ask for one. */
    StreamTrim required(long blockEntries) {
        if (!hasThreshold() && limit <= 0) {
            throw CommandError.err("syntax error, XTRIM must be called with a trimming strategy");
        }
        return checked(blockEntries);
    }

    private StreamTrim checked(long blockEntries) {
        if (!hasThreshold() && limit > 0) {
            throw CommandError.err("syntax error, LIMIT cannot be used without specifying a trimming strategy");
        }
        if (!approximate && limit != ABSENT) {
            throw CommandError.err("syntax error, LIMIT cannot be used without the special ~ option");
        }
        long most = approximate && limit == ABSENT ? defaultLimit(blockEntries) : limit;
        return new StreamTrim(maxLength, minId, approximate, most > 0 ? most : Long.MAX_VALUE);
    }

    private boolean hasThreshold() {
        return maxLength != ABSENT || minId != null;
    }

    private static long defaultLimit(long blockEntries) {
        long entries = DEFAULT_BLOCKS * blockEntries;
        return entries <= 0 ? FALLBACK_LIMIT : Math.min(entries, MAX_DEFAULT_LIMIT);
    }

    private static long notNegative(Call call, int index, String option) {
        long value = call.longArg(index);
        if (value < 0) {
            throw CommandError.err("The " + option + " argument must be >= 0.");
        }
        return value;
    }
}
