package io.github.embeddedredis;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.extension.Extensions;
import io.github.embeddedredis.internal.keyspace.KeyspaceImage;
import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.server.Siblings;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Several servers in this JVM that a test treats as one. The clock, faults, recordings, extensions, snapshots and
 * {@link #reset()} cover all nodes, and each node is also a server of its own.
 *
 * <pre>{@code
 * redis.faults().times(1).fail("GET", "ERR boom");   // once, on whichever node is asked first
 * redis.nodes().get(1).stop();                       // one node only
 * }</pre>
 *
 * <p>The address and the password are those of the first master. It is a test fixture: there is no gossip and no election.
 */
public abstract class EmbeddedRedisTopology implements EmbeddedRedis {
    private final List<EmbeddedRedisServer> nodes;

    EmbeddedRedisTopology(List<EmbeddedRedisServer> nodes) {
        this.nodes = List.copyOf(nodes);
    }

    /** Returns every server that holds data, running or not, in an order that never changes. */
    public List<EmbeddedRedisServer> nodes() {
        return nodes;
    }

    /** Returns the present master of each shard, running or not. A shard keeps its place in the list. */
    abstract List<EmbeddedRedisServer> shardMasters();

    /** Returns the node whose address stands for the topology. */
    EmbeddedRedisServer front() {
        return shardMasters().get(0);
    }

    /** Returns what a snapshot must keep beside the keys. */
    @Nullable
    Object arrangement() {
        return null;
    }

    /** Comes before a snapshot's keys are put back, or with null before all keys are removed. */
    void rearrange(@Nullable Object arrangement) {}

    /**
     * Starts the nodes that are stopped, on their earlier ports.
     *
     * @return this topology
     * @throws ListenException if a node cannot listen
     * @throws IllegalStateException if it is closed
     */
    public EmbeddedRedisTopology start() {
        mastersFirst().forEach(EmbeddedRedisServer::start);
        settle();
        return this;
    }

    /**
     * Waits until every running replica has all that its master has now. Replication is asynchronous, as in Redis, so a
     * test calls this before it reads from a replica.
     *
     * @throws IllegalStateException if one cannot catch up: because of a fault, a pause or a stopped master, or after
     *     ten seconds without progress
     */
    public void awaitReplicas() {
        List<String> problems = siblings().catchUp();
        if (!problems.isEmpty()) {
            throw new IllegalStateException("Not all replicas are in sync: " + String.join("; ", problems));
        }
    }

    /** Waits for those replicas that can catch up. */
    final void settle() {
        siblings().catchUp();
    }

    final Siblings siblings() {
        return nodes.get(0).clock().siblings();
    }

    /** The first start: one that fails leaves nothing behind. */
    final void open() {
        try {
            start();
            List<String> problems = siblings().catchUp();
            if (!problems.isEmpty()) {
                throw new EmbeddedRedisException(
                        "Replication does not work with these settings: " + problems.get(0), null);
            }
        } catch (RuntimeException | Error failure) {
            try {
                close();
            } catch (RuntimeException also) {
                failure.addSuppressed(also);
            }
            throw failure;
        }
    }

    private List<EmbeddedRedisServer> mastersFirst() {
        List<EmbeddedRedisServer> ordered = new ArrayList<>(shardMasters());
        ordered.addAll(followers());
        return ordered;
    }

    /** Returns the nodes that are no master. */
    final List<EmbeddedRedisServer> followers() {
        List<EmbeddedRedisServer> masters = shardMasters();
        return nodes.stream().filter(node -> !masters.contains(node)).toList();
    }

    final List<Controls> controls() {
        return nodes.stream().map(EmbeddedRedisServer::controls).toList();
    }

    @Override
    public String host() {
        return front().host();
    }

    @Override
    public int port() {
        return front().port();
    }

    @Override
    public URI uri() {
        return front().uri();
    }

    @Override
    public boolean hasTls() {
        return front().hasTls();
    }

    @Override
    public int tlsPort() {
        return front().tlsPort();
    }

    @Override
    public URI tlsUri() {
        return front().tlsUri();
    }

    @Override
    public Optional<String> password() {
        return front().password();
    }

    @Override
    public Reply call(String command, Object... args) {
        return front().call(command, args);
    }

    @Override
    public void load(Path fixture) {
        load(fixture.toString(), FixtureLoader.read(fixture));
    }

    @Override
    public void load(String name, byte[] content) {
        front().load(name, content);
        settle();
    }

    /** Returns the one clock of all nodes. */
    @Override
    public ServerClock clock() {
        return nodes.get(0).clock();
    }

    /** Adds up the figures of the running nodes. Keys are counted on the masters only, and the uptime is the longest. */
    @Override
    public ServerStatus status(Duration timeout) throws TimeoutException {
        List<EmbeddedRedisServer> masters = shardMasters();
        long start = MonotonicClock.system().nanos();
        ServerStatus sum = null;
        for (EmbeddedRedisServer node : nodes) {
            try {
                Duration left = timeout.minusNanos(MonotonicClock.system().nanos() - start);
                ServerStatus one = node.status(sum == null ? timeout : left);
                one = masters.contains(node) ? one : one.withoutKeys();
                sum = sum == null ? one : sum.plus(one);
            } catch (IllegalStateException failure) {
                if (node.isRunning()) {
                    throw failure;
                }
            }
        }
        if (sum == null) {
            throw new IllegalStateException("The embedded Redis is not running");
        }
        return sum;
    }

    /** Returns faults that stand on every node. A count holds for all nodes together, and replication is not struck. */
    @Override
    public Faults faults() {
        return new Faults(controls());
    }

    /** Starts one recording of all nodes, without what they say to each other. */
    @Override
    public Recording record() {
        return new Recording(controls());
    }

    /** Returns the means to add commands to every node. Timers and key listeners run on whichever nodes are masters. */
    @Override
    public Extensions extensions() {
        return new TopologyExtensions(nodes);
    }

    @Override
    public void reset() {
        resetTo(null);
    }

    @Override
    public void reset(Snapshot snapshot) {
        resetTo(snapshot.checkOwner(this));
    }

    private void resetTo(@Nullable Snapshot snapshot) {
        // Nothing that a fault holds back on one node may run after another node was reset.
        faults().clear();
        for (EmbeddedRedisServer replica : followers()) {
            replica.controls().resetReplica();
        }
        rearrange(snapshot == null ? null : snapshot.arrangement());
        List<EmbeddedRedisServer> masters = shardMasters();
        for (int shard = 0; shard < masters.size(); shard++) {
            Controls master = masters.get(shard).controls();
            master.reset(snapshot == null ? null : master.adopt(snapshot.image(shard)));
        }
        clock().wasReset();
        settle();
    }

    /** Copies the data of the masters. It can be restored after a failover too. */
    @Override
    public Snapshot snapshot() {
        List<KeyspaceImage> images = shardMasters().stream()
                .map(master -> master.controls().snapshot())
                .toList();
        return new Snapshot(this, images, arrangement());
    }

    @Override
    public void restore(Snapshot snapshot) {
        rearrange(snapshot.checkOwner(this).arrangement());
        List<EmbeddedRedisServer> masters = shardMasters();
        for (int shard = 0; shard < masters.size(); shard++) {
            Controls master = masters.get(shard).controls();
            master.restore(master.adopt(snapshot.image(shard)));
        }
        settle();
    }

    @Override
    public void restart() {
        restart(true);
    }

    /** Stops all nodes, and starts them again in the roles that they had. */
    @Override
    public void restart(boolean keepData) {
        stop();
        nodes.forEach(node -> node.controls().forget(keepData));
        start();
    }

    /** Whether any node is running. */
    @Override
    public boolean isRunning() {
        return nodes.stream().anyMatch(EmbeddedRedisServer::isRunning);
    }

    /** Stops all nodes, which causes no failover. */
    @Override
    public void stop() {
        end(EmbeddedRedisServer::stop);
    }

    @Override
    public void close() {
        end(EmbeddedRedisServer::close);
    }

    /** Replicas go first, so that none takes over. A node that cannot save does not keep the others running. */
    private void end(Consumer<EmbeddedRedisServer> ending) {
        // So that each node's files, and what it keeps in memory, are as new as its master's.
        settle();
        List<EmbeddedRedisServer> ordered = mastersFirst();
        RuntimeException first = null;
        for (int i = ordered.size() - 1; i >= 0; i--) {
            try {
                ending.accept(ordered.get(i));
            } catch (RuntimeException failure) {
                if (first == null) {
                    first = failure;
                } else {
                    first.addSuppressed(failure);
                }
            }
        }
        if (first != null) {
            throw first;
        }
    }

    @Override
    public String toString() {
        return getClass().getSimpleName() + nodes;
    }
}
