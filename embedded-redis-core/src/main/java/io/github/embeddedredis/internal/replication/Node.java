package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.exec.Role;
import io.github.embeddedredis.internal.net.Tls;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Log;
import org.jspecify.annotations.Nullable;

/**
 * What replication needs of the running server.
 *
 * @param persistence its data, parameters and clock, and the slot for a background save
 * @param loop its event loop
 * @param executor runs the master's commands
 * @param role tells admission what to refuse
 * @param clients its connections
 * @param effects hears of replaced data, and has the stream of changes
 * @param pause holds writes during a failover
 * @param stats its counters
 * @param host the rest
 */
public record Node(
        Persistence persistence,
        EventLoop loop,
        Executor executor,
        Role role,
        Clients clients,
        KeyEffects effects,
        ClientPause pause,
        Stats stats,
        Host host) {
    /** What lies in the layers above. */
    public interface Host {
        /** False in the middle of a script or load, while the server is made to hang, and once it is stopping. */
        boolean takesRequests();

        @Nullable
        AppendOnlyFile aofIfUsed();

        /** Reads the {@code tls-*} parameters for a connection to a master, or throws a {@code ConfigError}. */
        Tls clientTls();

        void shutDown();

        /** Hears where the connection to the master comes from before anything is sent on it, and nothing when it ends. */
        void linkedFrom(String address);
    }

    Storage storage() {
        return persistence.storage();
    }

    Log log() {
        return storage().log();
    }

    Setting setting(String name) {
        return storage().config().setting(name);
    }

    long millis() {
        return storage().clock().nanos() / 1_000_000;
    }

    boolean hasTimedOut(long since) {
        return millis() - since > 1000 * setting("repl-timeout").number();
    }
}
