package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the commands that name fields after {@code FIELDS numfields} share. */
final class HashFields {
    static final String BAD_COUNT = "Number of fields must be a positive integer";

    private static final long LATEST_DEADLINE = (1L << 46) - 1;

    private HashFields() {}

    /** Looks the key up in order to change it, and throws {@code WRONGTYPE} unless it is a hash or missing. */
    static @Nullable Entry hashAt(Call call) {
        Entry entry = call.write(1);
        if (entry != null && !entry.is(HashValue.class)) {
            throw CommandError.wrongType();
        }
        return entry;
    }

    static long deadline(Call call, ExpiryUnit unit, int index) {
        long amount = call.longArg(index);
        if (amount < 0) {
            throw CommandError.err("invalid expire time, must be >= 0");
        }
        long deadline = unit.deadline(call, amount);
        if (deadline > LATEST_DEADLINE) {
            throw ExpiryUnit.invalid(call);
        }
        return deadline;
    }

    /** Checks {@code FIELDS numfields} at an index, opens the reply, and returns the index of the first field. */
    static int beginFields(Call call, int index, String badCount) {
        if (index + 1 >= call.argc() || !call.arg(index).is("fields")) {
            throw CommandError.err("Mandatory argument FIELDS is missing or not at the right position");
        }
        long count = call.longArg(index + 1, 1, Long.MAX_VALUE, badCount);
        int first = index + 2;
        if (count != call.argc() - first) {
            throw CommandError.err("The `numfields` parameter must match the number of arguments");
        }
        call.reply().array(count);
        return first;
    }

    static void addFields(Rewrite command, List<Slice> fields) {
        command.add("FIELDS").add(fields.size());
        fields.forEach(command::add);
    }
}
