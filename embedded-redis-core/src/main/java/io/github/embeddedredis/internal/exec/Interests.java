package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.blocking.BlockedClients;
import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.pubsub.PubSub;
import io.github.embeddedredis.internal.tracking.Tracking;
import io.github.embeddedredis.internal.watch.WatchedKeys;

/**
 * The ways in which a client can be tied to keys and channels beyond the end of a command.
 *
 * @param blocked who waits for a key
 * @param watched who watches one
 * @param pubsub who listens to a channel
 * @param tracking who caches a key
 * @param pause who waits for the end of a pause
 */
public record Interests(
        BlockedClients blocked, WatchedKeys watched, PubSub pubsub, Tracking tracking, ClientPause pause) {
    public Interests(Keyspace keyspace, Config config, StoredScripts scripts, long heapBytes) {
        this(
                new BlockedClients(),
                new WatchedKeys(),
                new PubSub(),
                new Tracking(config, heapBytes),
                new ClientPause(keyspace, scripts));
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
        tracking.stop(client);
        pause.release(client);
    }
}
