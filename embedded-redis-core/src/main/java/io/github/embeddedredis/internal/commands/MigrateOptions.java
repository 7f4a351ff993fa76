package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * The arguments of {@code MIGRATE}.
 *
 * @param host the target's name or address
 * @param port its port, or -1 if that is no number
 * @param database the database there
 * @param timeoutMillis how long each step may take
 * @param copy whether the keys stay here too
 * @param replace whether they take the place of the target's
 * @param credentials the arguments of {@code AUTH}, or none
 * @param keys the names of the keys
 */
record MigrateOptions(
        String host,
        long port,
        long database,
        long timeoutMillis,
        boolean copy,
        boolean replace,
        List<Slice> credentials,
        List<Slice> keys) {
    private static final long DEFAULT_TIMEOUT_MILLIS = 1000;

    static MigrateOptions parse(Call call) {
        boolean copy = false;
        boolean replace = false;
        List<Slice> user = List.of();
        List<Slice> credentials = new ArrayList<>();
        List<Slice> keys = call.args(3, 4);
        for (int i = 6; i < call.argc(); i++) {
            Slice option = call.arg(i);
            int left = call.argc() - 1 - i;
            if (option.is("copy")) {
                copy = true;
            } else if (option.is("replace")) {
                replace = true;
            } else if ((option.is("auth") && left >= 1) || (option.is("auth2") && left >= 2)) {
                user = option.is("auth2") ? List.of(call.arg(++i)) : user;
                credentials = new ArrayList<>(user);
                credentials.add(call.arg(++i));
            } else if (!option.is("keys")) {
                throw CommandError.syntax();
            } else if (call.arg(3).isEmpty()) {
                keys = call.args(i + 1);
                break;
            } else {
                throw CommandError.err(
                        "When using MIGRATE KEYS option, the key argument must be set to the empty string");
            }
        }
        long timeout = call.longArg(5);
        return new MigrateOptions(
                call.arg(1).utf8(),
                Numbers.parse(call.arg(2), -1),
                call.longArg(4),
                timeout > 0 ? timeout : DEFAULT_TIMEOUT_MILLIS,
                copy,
                replace,
                credentials,
                keys);
    }
}
