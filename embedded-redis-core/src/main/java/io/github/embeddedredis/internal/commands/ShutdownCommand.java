package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.Condition;
import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.replication.Drain;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Set;
import java.util.stream.Collectors;

/** SHUTDOWN [NOSAVE | SAVE] [NOW] [FORCE] [ABORT] */
record ShutdownCommand(ServerControl server) implements Handler {
    private static final String FAILED = "ERR Errors trying to SHUTDOWN. Check logs.";

    @Override
    public void handle(Call call) {
        Set<String> options = call.args(1).stream().map(Slice::keyword).collect(Collectors.toSet());
        if (!Set.of("nosave", "save", "now", "force", "abort").containsAll(options)
                || (options.contains("abort") && options.size() > 1)
                || (options.contains("save") && options.contains("nosave"))) {
            throw CommandError.syntax();
        }
        Drain drain = server.replication().drain();
        if (options.contains("abort")) {
            if (!drain.isActive()) {
                throw CommandError.err("No shutdown in progress.");
            }
            drain.end(false);
            server.log().notice("Shutdown manually aborted.");
            call.reply().ok();
            return;
        }
        if (!options.contains("nosave")) {
            call.refuseIfBusy();
        }
        server.log().notice("User requested shutdown...");
        if (!options.contains("now") && call.canBlock() && !call.client().isReplica() && drain.isNeeded()) {
            Attempt attempt = new Attempt();
            call.block(new Need(attempt, Need.FOREVER));
            drain.begin(goOn -> attempt.failed = !goOn || !stop(options));
        } else if (stop(options)) {
            call.client().closeAfterReply();
        } else {
            throw new CommandError(FAILED);
        }
    }

    private boolean stop(Set<String> options) {
        boolean stops = server.persistence().prepareToStop(options);
        if (stops) {
            server.shutDown();
        }
        return stops;
    }

    /** A shutdown that succeeds has no reply. */
    private static final class Attempt implements Condition {
        private boolean failed;

        @Override
        public boolean isMet() {
            return failed;
        }

        @Override
        public String error() {
            return FAILED;
        }

        @Override
        public void reply(ReplyWriter reply) {
            reply.error(FAILED);
        }
    }
}
