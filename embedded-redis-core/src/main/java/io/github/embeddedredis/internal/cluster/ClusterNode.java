package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** A server's place in a cluster. It outlives a stop. */
public final class ClusterNode {
    /** A running node, as the other nodes and the commands see it. Any thread may call these, and none waits. */
    public interface Run {
        /** Lets the node draw the consequences on its own loop. */
        void layoutChanged();

        /** Takes a message that was published on another node. */
        void hear(Slice channel, Slice message, boolean sharded);

        /** Returns how many messages it has dropped because its loop did not keep up. */
        long droppedMessages();

        /** Returns a recent place in the replication stream. */
        long offset();

        /** Begins to make this replica its shard's master. Unless forced, it first gets all that the master has. */
        void failOver(boolean force);
    }

    private Cluster cluster;
    private int index;
    private volatile @Nullable Run run;
    private volatile Address bound = Address.UNKNOWN;

    public ClusterNode(Entropy ids) {
        cluster = Cluster.alone(this, ids);
    }

    void join(Cluster joined, int place) {
        cluster = joined;
        index = place;
    }

    public Cluster cluster() {
        return cluster;
    }

    /** Returns this node as a layout has it. */
    public Member in(Layout layout) {
        return layout.members().get(index);
    }

    /** Returns null while it is stopped. */
    public @Nullable Run run() {
        return run;
    }

    /** Returns where it listens, or last did. What it announces may be reachable only from elsewhere. */
    public Address bound() {
        return bound;
    }

    /** Tells the cluster that the node runs, and where. */
    public void announce(Run running, Address listening, Address address) {
        bound = listening;
        run = running;
        cluster.update(layout -> layout.with(in(layout).runningAt(address)));
    }

    public void leave() {
        run = null;
        cluster.update(layout -> layout.with(in(layout).stopped()));
    }

    /** Hands a published message to every other node, or to those of this shard. Each gets this node's messages in their order. */
    public void broadcast(Slice channel, Slice message, boolean sharded) {
        if (cluster.nodes().size() == 1) {
            return;
        }
        Slice keptChannel = channel.copy();
        Slice keptMessage = message.copy();
        Layout layout = cluster.layout();
        for (ClusterNode node : cluster.nodes()) {
            Run other = node.run;
            if (node != this
                    && other != null
                    && (!sharded || node.in(layout).shard() == in(layout).shard())) {
                other.hear(keptChannel, keptMessage, sharded);
            }
        }
    }
}
