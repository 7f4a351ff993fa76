package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.commands.ServerControl;
import io.github.embeddedredis.internal.exec.AccessGuard;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.net.Peers;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.util.Log;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The running server as commands and scripts see it from the layers below. */
final class CommandHost implements ServerControl, AccessGuard.Describer {
    private final Durable durable;
    private final Server server;
    private final MonotonicClock clock;
    private @Nullable Peers peers;

    CommandHost(Durable durable, Server server, MonotonicClock clock) {
        this.durable = durable;
        this.server = server;
        this.clock = clock;
    }

    private Parts parts() {
        return server.parts();
    }

    void dropPeers() {
        if (peers != null) {
            peers.dropAll();
        }
    }

    @Override
    public void shutDown() {
        server.shutDown();
    }

    @Override
    public boolean isStopping() {
        return server.isStopping();
    }

    @Override
    public void stall(long nanos) {
        server.stall(nanos);
    }

    @Override
    public long uptimeMillis() {
        return server.uptimeMillis();
    }

    @Override
    public Persistence persistence() {
        return parts().files.persistence();
    }

    @Override
    public AppendOnlyFile aof() {
        return parts().files.aof();
    }

    @Override
    public @Nullable AppendOnlyFile aofIfUsed() {
        return parts().files.aofIfUsed();
    }

    @Override
    public Replication replication() {
        return parts().replication.get();
    }

    @Override
    public CommandTable table() {
        return durable.additions().table();
    }

    @Override
    public Peers peers() {
        if (peers == null) {
            peers = new Peers(parts().loop, clock, this::isStopping);
        }
        return peers;
    }

    @Override
    public @Nullable Handler addedHandler(CommandSpec command) {
        return durable.additions().handlers().get(command);
    }

    @Override
    public String describe(Client client) {
        return parts().families.describe(client, durable.keyspace().now());
    }

    @Override
    public void serveWhileBusy(String refusal) {
        parts().busyLoop.pass(parts().files.isLoading() ? Loading.REFUSAL : refusal);
        if (server.isRunning()) {
            parts().sockets.readRest();
            parts().sockets.flush();
        }
        parts().busyLoop.returnToScript();
    }

    @Override
    public void endBusy() {
        parts().busyLoop.end();
    }

    @Override
    public void changed(Set<String> names) {
        parts().reconfigurer.changed(names);
        parts().files.configChanged(names);
        durable.users().followRequirepass();
        parts().memory.reconsider();
        server.applyFaults();
        ClusterRun cluster = parts().cluster;
        if (cluster != null) {
            cluster.announce();
        }
    }

    @Override
    public void setActiveExpiry(boolean enabled) {
        parts().upkeep.setExpiryPaused(!enabled);
    }

    @Override
    public void setCronPaused(boolean paused) {
        parts().cron.setPaused(paused);
    }

    @Override
    public void setBufferTrimming(boolean enabled) {
        parts().cron.setTrimming(enabled);
    }

    @Override
    public int hz() {
        return parts().cron.hz();
    }

    @Override
    public long timeMicros() {
        return durable.time().micros();
    }

    @Override
    public String multiplexerName() {
        return parts().loop.multiplexerName();
    }

    @Override
    public Log log() {
        return durable.log();
    }
}
