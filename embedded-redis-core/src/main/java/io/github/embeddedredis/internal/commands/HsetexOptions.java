package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.value.HashValue;

/**
 * The options of {@code HSETEX}.
 *
 * @param fnx only set the fields if none of them exists
 * @param fxx only set them if all exist
 * @param keepsTtl whether they keep the deadlines that they have
 * @param deadline their new deadline, or {@link HashValue#NO_EXPIRY}
 * @param firstField the argument at which fields and values begin
 */
record HsetexOptions(boolean fnx, boolean fxx, boolean keepsTtl, long deadline, int firstField) {
    static HsetexOptions parse(Call call) {
        boolean fnx = false;
        boolean fxx = false;
        boolean keepsTtl = false;
        long deadline = HashValue.NO_EXPIRY;
        for (int i = 2; i < call.argc(); i++) {
            Slice option = call.arg(i);
            ExpiryUnit unit = ExpiryUnit.of(option);
            if (option.is("fields")) {
                checkCount(call, i + 1);
                return new HsetexOptions(fnx, fxx, keepsTtl, deadline, i + 2);
            } else if (option.is("fnx") || option.is("fxx")) {
                refuseIf(fnx || fxx, "Only one of FXX or FNX arguments can be specified");
                fnx = option.is("fnx");
                fxx = !fnx;
            } else {
                refuseIf(unit == null && !option.is("keepttl"), "unknown argument: " + Text.quoted(option, 128));
                refuseIf(
                        keepsTtl || deadline != HashValue.NO_EXPIRY,
                        "Only one of EX, PX, EXAT, PXAT or KEEPTTL arguments can be specified");
                keepsTtl = unit == null;
                if (unit != null) {
                    refuseIf(++i == call.argc(), "missing expire time");
                    deadline = FieldExpiryCommands.deadline(call, unit, i);
                }
            }
        }
        throw call.arityError();
    }

    private static void checkCount(Call call, int index) {
        int left = call.argc() - index - 1;
        if (left < 2 || 2 * call.longArg(index, 1, Integer.MAX_VALUE, "invalid number of fields") != left) {
            throw call.arityError();
        }
    }

    private static void refuseIf(boolean wrong, String error) {
        if (wrong) {
            throw CommandError.err(error);
        }
    }

    boolean allow(boolean fieldExists) {
        return fieldExists ? !fnx : !fxx;
    }
}
