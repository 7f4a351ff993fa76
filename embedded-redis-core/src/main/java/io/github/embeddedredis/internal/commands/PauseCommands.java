package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;

/** {@code CLIENT PAUSE} and {@code UNPAUSE}. */
record PauseCommands(ClientPause clientPause) {

    /** CLIENT PAUSE timeout [WRITE | ALL] */
    void pause(Call call) {
        if (call.argc() > 4) {
            throw Help.badSubcommand(call);
        }
        boolean all = call.argc() == 3 || call.arg(3).is("all");
        if (!all && !call.arg(3).is("write")) {
            throw CommandError.err("CLIENT PAUSE mode must be WRITE or ALL");
        }
        long end = Timeouts.millis(call, 2);
        clientPause.begin(call.longArg(2) == 0 ? call.now() : end, all);
        call.reply().ok();
    }

    /** CLIENT UNPAUSE */
    void unpause(Call call) {
        clientPause.end();
        call.reply().ok();
    }
}
