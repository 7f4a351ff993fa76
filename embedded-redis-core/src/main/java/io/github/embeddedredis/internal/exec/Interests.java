package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.blocking.BlockedClients;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.pubsub.PubSub;
import io.github.embeddedredis.internal.watch.WatchedKeys;

/**
 * The ways in which a client can be tied to keys and channels beyond the end of a command.
 *
 * @param blocked who waits for a key
 * @param watched who watches one
 * @param pubsub who listens to a channel
 */
public record Interests(BlockedClients blocked, WatchedKeys watched, PubSub pubsub) {
    public Interests() {
        this(new BlockedClients(), new WatchedKeys(), new PubSub());
    }

    /** Ends a client's transaction, and with it its watches. */
    public void endTransaction(Client client) {
        client.setTransaction(null);
        watched.unwatch(client);
    }

    /** Unties a client that has left or was reset. */
    public void release(Client client) {
        endTransaction(client);
        blocked.release(client);
        pubsub.unsubscribeAll(client);
    }
}
