package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.blocking.Condition;
import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The commands on the append-only file, and those that wait for a write to be safe. */
final class AofCommands implements Family {
    private static final String DISABLED =
            "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.";
    // The server has no replicas, so none ever acknowledges.
    private static final int REPLICAS = 0;

    private final ServerControl server;

    AofCommands(ServerControl server) {
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "bgrewriteaof" -> this::bgrewriteaof;
            case "wait" -> AofCommands::waitForReplicas;
            case "waitaof" -> this::waitaof;
            default -> null;
        };
    }

    /** BGREWRITEAOF */
    private void bgrewriteaof(Call call) {
        boolean started = server.aof().requestRewrite();
        call.reply().status("Background append only file rewriting " + (started ? "started" : "scheduled"));
    }

    /** DEBUG LOADAOF */
    static void load(Call call, ServerControl server) {
        call.refuseIfLoading();
        try {
            server.aof().reload();
        } catch (StorageError | ConfigError | Loading.Stopped failure) {
            server.log().warning(Objects.requireNonNullElse(failure.getMessage(), "The load was stopped"));
            throw CommandError.err("Error trying to load the AOF files, check server logs.");
        }
        server.log().notice("Append Only File loaded by DEBUG LOADAOF");
        call.reply().ok();
    }

    /** WAIT numreplicas timeout */
    private static void waitForReplicas(Call call) {
        waitFor(call, new Replicated(call.longArg(1)), Timeouts.millis(call, 2));
    }

    /** WAITAOF numlocal numreplicas timeout */
    private void waitaof(Call call) {
        boolean local = call.longArg(1, 0, 1) == 1;
        long replicas = call.longArg(2, 0, Long.MAX_VALUE, "value is out of range, must be positive");
        waitFor(call, new Synced(server.aof(), call.client().lastWrite(), local, replicas), Timeouts.millis(call, 3));
    }

    private static void waitFor(Call call, Condition condition, long deadline) {
        String error = condition.error();
        if (error != null) {
            throw new CommandError(error);
        } else if (condition.isMet() || !call.canBlock()) {
            condition.reply(call.reply());
        } else {
            call.block(new Need(condition, deadline));
        }
    }

    private record Replicated(long replicas) implements Condition {
        @Override
        public boolean isMet() {
            return replicas <= REPLICAS;
        }

        @Override
        public @Nullable String error() {
            return null;
        }

        @Override
        public void reply(ReplyWriter reply) {
            reply.integer(REPLICAS);
        }
    }

    private record Synced(AppendOnlyFile aof, long step, boolean local, long replicas) implements Condition {
        @Override
        public boolean isMet() {
            return error() != null
                    || (replicas <= REPLICAS && (!local || aof.appender().isOnDisk(step)));
        }

        @Override
        public @Nullable String error() {
            return local && !aof.isEnabled() ? DISABLED : null;
        }

        @Override
        public void reply(ReplyWriter reply) {
            reply.array(2);
            reply.integer(aof.appender().isOnDisk(step));
            reply.integer(REPLICAS);
        }
    }
}
