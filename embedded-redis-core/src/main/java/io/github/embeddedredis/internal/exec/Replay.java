package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.ErrorsOnly;
import io.github.embeddedredis.internal.resp.Request;
import org.jspecify.annotations.Nullable;

/** The pseudo-client that repeats propagated commands. They were admitted once, so nothing refuses them now. */
public final class Replay {
    private final Executor executor;
    private final Keyspace keyspace;
    private final KeyEffects effects;
    private final ErrorsOnly replies = new ErrorsOnly();
    private final Client client;

    public Replay(Executor executor, Clients clients, Keyspace keyspace, KeyEffects effects) {
        this.executor = executor;
        this.keyspace = keyspace;
        this.effects = effects;
        this.client = clients.createInProcess(() -> {}, replies);
        client.markAsReplaying();
    }

    /** Runs work in which nothing expires or blocks. Key listeners hear nothing, since what they did is replayed too. */
    public void during(Runnable work) {
        executor.atomically(() -> {
            keyspace.setReplaying(true);
            effects.listeners().setMuted(true);
            try {
                work.run();
                return true;
            } finally {
                effects.listeners().setMuted(false);
                keyspace.setReplaying(false);
                executor.release(client);
            }
        });
    }

    public void select(Database database) {
        client.select(database);
    }

    public @Nullable CommandSpec find(Request request) {
        return executor.admission().table().findPropagated(request);
    }

    /** Runs a command with a fitting number of arguments, and returns its error if it gives one. */
    public @Nullable String run(CommandSpec command, Request request) {

        executor.run(client, command, request);
        return replies.take();
    }
}
