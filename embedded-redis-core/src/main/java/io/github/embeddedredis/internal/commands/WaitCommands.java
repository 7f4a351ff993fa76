package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.blocking.Condition;
import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.replication.Replicas;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import org.jspecify.annotations.Nullable;

/** The commands that wait for a client's writes to be on replicas or on the disk. */
final class WaitCommands implements Family {
    private static final String DISABLED =
            "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.";

    private final ServerControl server;

    WaitCommands(ServerControl server) {
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "wait" -> this::waitForReplicas;
            case "waitaof" -> this::waitaof;
            default -> null;
        };
    }

    /** WAIT numreplicas timeout */
    private void waitForReplicas(Call call) {
        if (call.role().isReplica()) {
            throw CommandError.err(
                    "WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica is "
                            + "configured to be writable (which is not the default) writes to replicas are just local and are not propagated.");
        }
        waitFor(
                call,
                new Replicated(server.replication().replicas(), call.client().lastOffset(), call.longArg(1)),
                Timeouts.millis(call, 2));
    }

    /** WAITAOF numlocal numreplicas timeout */
    private void waitaof(Call call) {
        boolean local = call.longArg(1, 0, 1) == 1;
        long wanted = call.longArg(2, 0, Long.MAX_VALUE, "value is out of range, must be positive");
        long deadline = Timeouts.millis(call, 3);
        if (call.role().isReplica()) {
            throw CommandError.err(
                    "WAITAOF cannot be used with replica instances. Please also note that writes to replicas are just local and are not propagated.");
        }
        Replicated replicated =
                new Replicated(server.replication().replicas(), call.client().lastOffset(), wanted);
        waitFor(call, new Synced(server.aof(), call.client().lastWrite(), local, replicated), deadline);
    }

    private void waitFor(Call call, Condition condition, long deadline) {
        String error = condition.error();
        if (error != null) {
            throw new CommandError(error);
        } else if (condition.isMet() || !call.canBlock()) {
            condition.reply(call.reply());
        } else {
            call.block(new Need(condition, deadline));
            server.replication().replicas().requestAcks();
        }
    }

    private record Replicated(Replicas replicas, long offset, long wanted) implements Condition {
        @Override
        public boolean isMet() {
            return replicas.countWith(offset) >= wanted;
        }

        @Override
        public @Nullable String error() {
            return null;
        }

        @Override
        public void reply(ReplyWriter reply) {
            reply.integer(replicas.countWith(offset));
        }

        long onDisk() {
            return replicas.countWithOnDisk(offset);
        }
    }

    private record Synced(AppendOnlyFile aof, long step, boolean local, Replicated replicated) implements Condition {
        @Override
        public boolean isMet() {
            return error() != null
                    || (replicated.onDisk() >= replicated.wanted()
                            && (!local || aof.appender().isOnDisk(step)));
        }

        @Override
        public @Nullable String error() {
            return local && !aof.isEnabled() ? DISABLED : null;
        }

        @Override
        public void reply(ReplyWriter reply) {
            reply.array(2);
            reply.integer(aof.appender().isOnDisk(step));
            reply.integer(replicated.onDisk());
        }
    }
}
