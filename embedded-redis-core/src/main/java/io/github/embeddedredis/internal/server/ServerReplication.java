package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.commands.PauseCommands;
import io.github.embeddedredis.internal.commands.ServerControl;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.net.Tls;
import io.github.embeddedredis.internal.replication.Node;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run's replication. Most servers have none, so it is made on first use. */
final class ServerReplication implements Node.Host {
    private final Durable durable;
    private final ServerControl server;
    private final Sockets sockets;
    private final Admission admission;
    private final KeyEffects effects;
    private final ClientPause pause;
    private final Ports ports;
    private @Nullable Replication replication;

    ServerReplication(
            Durable durable,
            ServerControl server,
            Sockets sockets,
            Admission admission,
            KeyEffects effects,
            ClientPause pause,
            Ports ports) {
        this.durable = durable;
        this.server = server;
        this.sockets = sockets;
        this.admission = admission;
        this.effects = effects;
        this.pause = pause;
        this.ports = ports;
    }

    Replication get() {
        if (replication == null) {
            replication = new Replication(new Node(
                    server.persistence(),
                    sockets.loop(),
                    sockets.executor(),
                    admission.role(),
                    sockets.clients(),
                    effects,
                    pause,
                    sockets.stats(),
                    this));
        }
        return replication;
    }

    /** Follows the master that the parameters name, if any. */
    void start() {
        String master = durable.config().setting("replicaof").text();
        if (!master.isEmpty()) {
            List<String> words = Text.words(master);
            get().follow(words.get(0), Integer.parseInt(words.get(1)));
        }
    }

    void beforeSleep() {
        if (replication != null) {
            replication.beforeSleep();
        }
    }

    /** Whether a client that the last flush resumed has asked for something that the next pass must do. */
    boolean hasRequests() {
        return replication != null && replication.replicas().hasRequests();
    }

    void cron() {
        if (replication != null) {
            replication.cron();
        }
    }

    void dataReplaced(boolean byNothing) {
        if (replication != null && byNothing) {
            replication.dataFlushed();
        } else if (replication != null) {
            replication.dataReplaced();
        }
    }

    /** Runs a task once the replicas have caught up. It hears false if that was called off. */
    void drain(Consumer<Boolean> then) {
        if (replication == null || admission.isBusy() || !replication.drain().isNeeded()) {
            then.accept(true);
        } else {
            replication.drain().begin(new PauseCommands(pause, durable.scripts()), then);
        }
    }

    void close() {
        if (replication != null) {
            replication.close();
            replication.drain().end(false);
        }
    }

    @Override
    public boolean takesRequests() {
        return sockets.takesRequests() && !admission.isBusy();
    }

    @Override
    public @Nullable AppendOnlyFile aofIfUsed() {
        return server.aofIfUsed();
    }

    @Override
    public Tls clientTls() {
        return Tls.loadForClient(durable.config(), ports.context(), durable.log());
    }

    @Override
    public void shutDown() {
        server.shutDown();
    }
}
