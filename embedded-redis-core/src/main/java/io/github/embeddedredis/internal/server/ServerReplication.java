package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.commands.ServerControl;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.net.Tls;
import io.github.embeddedredis.internal.pubsub.PubSub;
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
    private final PubSub pubsub;
    private final Ports ports;
    private @Nullable Replication replication;

    ServerReplication(
            Durable durable,
            ServerControl server,
            Sockets sockets,
            Admission admission,
            KeyEffects effects,
            Interests interests,
            Ports ports) {
        this.durable = durable;
        this.server = server;
        this.sockets = sockets;
        this.admission = admission;
        this.effects = effects;
        this.pause = interests.pause();
        this.pubsub = interests.pubsub();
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
        Sibling sibling = sibling();
        if (sibling != null) {
            sibling.starting(this);
        }
        followParameters();
    }

    private @Nullable Sibling sibling() {
        return durable.additions().sibling().get();
    }

    /** For a node that is starting: takes the role that its topology has for it now, whatever it had before. */
    void startAs(String replicaOf) {
        durable.config().derive("replicaof", replicaOf);
        admission.role().setReplica(!replicaOf.isEmpty());
    }

    private void followParameters() {
        String master = durable.config().setting("replicaof").text();
        if (!master.isEmpty()) {
            List<String> words = Text.words(master);
            get().follow(words.get(0), Integer.parseInt(words.get(1)));
        }
    }

    void beforeSleep() {
        if (replication != null) {
            replication.beforeSleep();
            Sibling sibling = sibling();
            if (sibling != null && sibling.isUp()) {
                sibling.publish();
            }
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
            replication.drain().begin(then);
        }
    }

    /** Comes when the loop has ended, and its sockets are still open. */
    void beforeEnd() {
        Sibling sibling = sibling();
        if (sibling != null) {
            sibling.stopping();
        }
    }

    /** Holds the writes of clients for the rest of this run. */
    void holdWrites() {
        pause.holdWrites(this);
    }

    void close() {
        Sibling sibling = sibling();
        if (sibling != null) {
            sibling.ending();
        }
        if (replication != null) {
            replication.close();
            replication.drain().end(false);
        }
    }

    Sockets sockets() {
        return sockets;
    }

    ClientPause pause() {
        return pause;
    }

    PubSub pubsub() {
        return pubsub;
    }

    /** Sends what the sockets take of the stream, without a pass of the loop. */
    void flushToReplicas() {
        effects.propagation().commit(0);
        sockets.clients().all().stream()
                .filter(Client::isReplica)
                .forEach(client -> client.transport().wake());
        sockets.flush();
    }

    /** Closes the connections of all but other nodes. A command that has run is answered first, or it would be sent again. */
    void dropClients() {
        List<Client> dropped = sockets.clients().all().stream()
                .filter(client -> !durable.additions().faults().spares(client))
                .toList();
        dropped.forEach(Client::closeAfterReply);
        sockets.flush();
        dropped.forEach(client -> client.transport().close());
    }

    @Override
    public void linkedFrom(String address) {
        Sibling sibling = sibling();
        if (sibling != null) {
            sibling.setLinkAddress(address);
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
