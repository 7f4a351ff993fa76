package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.value.HashValue;

/**
 * The options of {@code HSETEX} and {@code HGETEX}, which may stand before or after the fields.
 *
 * @param fnx only set the fields if none of them exists
 * @param fxx only set them if all exist
 * @param ttlWord whether {@code KEEPTTL}, or {@code PERSIST} for {@code HGETEX}, was given
 * @param deadline the fields' new deadline, or {@link HashValue#NO_EXPIRY}
 * @param first the argument at which the fields begin
 * @param end the argument after the last field or value
 */
record FieldOptions(boolean fnx, boolean fxx, boolean ttlWord, long deadline, int first, int end) {
    static FieldOptions ofHsetex(Call call) {
        return parse(call, true);
    }

    static FieldOptions ofHgetex(Call call) {
        return parse(call, false);
    }

    private static FieldOptions parse(Call call, boolean set) {
        boolean fnx = false;
        boolean fxx = false;
        boolean ttlWord = false;
        long deadline = HashValue.NO_EXPIRY;
        int first = 0;
        int end = 0;
        for (int i = 2; i < call.argc(); i++) {
            Slice option = call.arg(i);
            ExpiryUnit unit = ExpiryUnit.of(option);
            if (option.is("fields")) {
                refuseIf(first > 0, "FIELDS keyword specified multiple times");
                first = i + 2;
                end = endOfFields(call, first, set ? 2 : 1);
                i = end - 1;
            } else if (set && (option.is("fnx") || option.is("fxx"))) {
                refuseIf(fnx || fxx, "Only one of FXX or FNX arguments can be specified");
                fnx = option.is("fnx");
                fxx = !fnx;
            } else if (unit == null && !option.is(set ? "keepttl" : "persist")) {
                throw CommandError.err("unknown argument: " + Text.quoted(option, 128));
            } else if (ttlWord || deadline != HashValue.NO_EXPIRY) {
                throw CommandError.err("Only one of EX, PX, EXAT, PXAT or " + (set ? "KEEPTTL" : "PERSIST")
                        + " arguments can be specified");
            } else if (unit == null) {
                ttlWord = true;
            } else {
                refuseIf(++i == call.argc(), "missing expire time");
                deadline = HashFields.deadline(call, unit, i);
            }
        }
        refuseIf(first == 0, "missing FIELDS argument");
        return new FieldOptions(fnx, fxx, ttlWord, deadline, first, end);
    }

    private static int endOfFields(Call call, int first, int argumentsEach) {
        if (first > call.argc()) {
            throw call.arityError();
        }
        long end = first + argumentsEach * call.longArg(first - 1, 1, Integer.MAX_VALUE, "invalid number of fields");
        refuseIf(end > call.argc(), "wrong number of arguments");
        return (int) end;
    }

    private static void refuseIf(boolean wrong, String error) {
        if (wrong) {
            throw CommandError.err(error);
        }
    }

    boolean hasDeadline() {
        return deadline != HashValue.NO_EXPIRY;
    }

    boolean allow(boolean fieldExists) {
        return fieldExists ? !fnx : !fxx;
    }
}
