package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.struct.Entropy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * What the nodes of a cluster share in place of a bus. They read the layout without a lock, so a change reaches all of
 * them at the same moment and they never disagree. Any thread may use it.
 */
public final class Cluster {
    private final List<ClusterNode> nodes;
    private volatile Layout layout;

    private Cluster(List<ClusterNode> nodes, int masters, SlotMap slots, boolean numbered, Entropy ids) {
        this.nodes = List.copyOf(nodes);
        List<Member> members = new ArrayList<>();
        List<Shard> shards = new ArrayList<>();
        for (int i = 0; i < nodes.size(); i++) {
            members.add(new Member(i, ids.nextId(), i % masters, Address.UNKNOWN, true));
        }
        for (int i = 0; i < masters; i++) {
            shards.add(new Shard(i, ids.nextId(), i, numbered ? i + 1 : 0, Map.of(), Map.of()));
        }
        layout = new Layout(List.copyOf(members), List.copyOf(shards), slots, numbered ? masters : 0);
    }

    /** Returns the cluster that a new node is in: by itself, and without slots. */
    static Cluster alone(ClusterNode node, Entropy ids) {
        return new Cluster(List.of(node), 1, SlotMap.unassigned(), false, ids);
    }

    /** Joins nodes that were never started. The first ones are the masters, and the rest are dealt out to them in turn. */
    public static Cluster form(List<ClusterNode> nodes, int masters, Entropy ids) {
        Cluster cluster = new Cluster(nodes, masters, SlotMap.even(masters), true, ids);
        for (int i = 0; i < nodes.size(); i++) {
            nodes.get(i).join(cluster, i);
        }
        return cluster;
    }

    public Layout layout() {
        return layout;
    }

    public List<ClusterNode> nodes() {
        return nodes;
    }

    /** Applies a change, which must not wait for anything, and tells every running node. If it throws, nothing changes. */
    public Layout update(UnaryOperator<Layout> change) {
        Layout next;
        synchronized (this) {
            next = change.apply(layout);
            layout = next;
        }
        for (ClusterNode node : nodes) {
            ClusterNode.Run run = node.run();
            if (run != null) {
                run.layoutChanged();
            }
        }
        return next;
    }
}
