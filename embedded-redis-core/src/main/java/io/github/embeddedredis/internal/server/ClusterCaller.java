package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.RoutedKeys;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.cluster.SlotMap;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A cluster client inside the JVM. It sends a command to the master of its slot, and follows redirects and failovers. */
final class ClusterCaller implements Fixture.Target {
    private static final long PAUSE_NANOS = 500_000;
    private static final int NOWHERE = -1;

    /** Carries a request to one node. */
    interface Sender {
        ReplyNode send(Member node, Request request);
    }

    /** What lasts from one command to the next. */
    static final class State {
        // The commands since MULTI, that one included.
        private final List<Request> transaction = new ArrayList<>();
        private int slot = HashSlots.NONE;
        // The node that has its watches or its transaction.
        private int node = NOWHERE;
        private boolean watching;
    }

    private final Cluster cluster;
    private final CommandTable table;
    private final Sender sender;
    private final State state;
    private int lastNode = NOWHERE;

    ClusterCaller(Cluster cluster, CommandTable table, Sender sender, State state) {
        this.cluster = cluster;
        this.table = table;
        this.sender = sender;
        this.state = state;
    }

    @Override
    public boolean isInTransaction() {
        return !state.transaction.isEmpty();
    }

    @Override
    public ReplyNode call(Request request) {
        CommandSpec command = table.findInProcess(request);
        String name = command == null ? "" : command.name();
        boolean valid = command != null && command.acceptsCount(request.count());
        Slice key = command != null && valid ? RoutedKeys.first(command, request) : null;
        int slot = key == null ? HashSlots.NONE : HashSlots.of(key);
        if (isInTransaction() || List.of("multi", "watch", "unwatch", "reset").contains(name)) {
            return converse(name, slot, request);
        }
        if (command == null || !valid || key != null) {
            return toSlot(slot, request);
        }
        return new KeylessCall(this, cluster, command, request).run();
    }

    /** A transaction is queued on the node of its first key, and is queued again if that turns out to be another. */
    private ReplyNode converse(String name, int slot, Request request) {
        state.slot = state.slot == HashSlots.NONE ? slot : state.slot;
        boolean ends = name.equals("exec")
                || name.equals("discard")
                || name.equals("reset")
                || (name.equals("unwatch") && !isInTransaction());
        ReplyNode reply;
        try {
            // A watch cannot follow.
            reply = state.watching
                    ? sender.send(cluster.layout().members().get(state.node), request)
                    : toSlot(state.slot, request);
        } catch (NotRunning lost) {
            forget();
            throw lost;
        }
        state.node = state.watching ? state.node : lastNode;
        if (name.equals("exec") || (ends && !reply.isError())) {
            forget();
        } else if (isInTransaction() || (name.equals("multi") && !reply.isError())) {
            state.transaction.add(request.copy());
        } else {
            state.watching |= name.equals("watch") && !reply.isError();
            state.slot = state.watching ? state.slot : HashSlots.NONE;
        }
        return reply;
    }

    private void forget() {
        state.transaction.clear();
        state.slot = HashSlots.NONE;
        state.node = NOWHERE;
        state.watching = false;
    }

    /** Without a slot, the first master that runs answers. */
    ReplyNode toSlot(int slot, Request request) {
        return deliver(
                layout ->
                        slot == HashSlots.NONE ? SlotMap.NOBODY : layout.slots().shardOf(slot),
                slot,
                request);
    }

    ReplyNode toShard(int shard, Request request) {
        return deliver(layout -> shard, HashSlots.NONE, request);
    }

    /** Returns null if the node is stopped. */
    @Nullable
    ReplyNode toNode(Member node, Request request) {
        try {
            return sender.send(node, request);
        } catch (NotRunning stopped) {
            return null;
        }
    }

    private ReplyNode deliver(ToIntFunction<Layout> chooser, int slot, Request request) {
        for (boolean again = false; ; again = true) {
            Layout layout = cluster.layout();
            int shard = chooser.applyAsInt(layout);
            if (shard != SlotMap.NOBODY && layout.master(shard).failed()) {
                anyRunning(layout);
                return ReplyNode.error("CLUSTERDOWN The cluster is down");
            }
            try {
                ReplyNode reply = send(
                        shard == SlotMap.NOBODY ? anyRunning(layout) : layout.master(shard), false, again, request);
                Integer importer = shard == SlotMap.NOBODY
                        ? null
                        : layout.shards().get(shard).migrating().get(slot);
                if (importer != null && says(reply, "ASK " + slot + " ")) {
                    if (layout.master(importer).failed()) {
                        return ReplyNode.error("CLUSTERDOWN The cluster is down");
                    }
                    reply = send(layout.master(importer), true, true, request);
                }
                // A script may return any error, so only a change of the layout makes a redirect worth another try.
                boolean outdated = (says(reply, "MOVED ")
                                || says(reply, "ASK ")
                                || says(reply, "UNBLOCKED force ")
                                || (slot == HashSlots.NONE && says(reply, "READONLY ")))
                        && !layout.equals(cluster.layout());
                if (!outdated && !says(reply, Router.HANDING_OVER)) {
                    return reply;
                }
            } catch (NotRunning stopping) {
                // The command has not run. The layout will soon tell whether a replica takes over.
                anyRunning(cluster.layout());
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }

    private ReplyNode send(Member node, boolean asking, boolean again, Request request) {
        boolean requeues = isInTransaction() && (again || node.index() != state.node);
        if (requeues) {
            toNode(cluster.layout().members().get(state.node), Request.of(List.of(Slice.of("DISCARD"))));
            state.node = node.index();
        }
        if (asking) {
            sender.send(node, Request.of(List.of(Slice.of("ASKING"))));
        }
        if (requeues) {
            state.transaction.forEach(step -> sender.send(node, step));
        }
        lastNode = node.index();
        return sender.send(node, request);
    }

    private static Member anyRunning(Layout layout) {
        return Stream.concat(layout.masters().stream(), layout.members().stream())
                .filter(member -> !member.failed())
                .findFirst()
                .orElseThrow(NotRunning::new);
    }

    private static boolean says(ReplyNode reply, String start) {
        return reply.isError() && String.valueOf(reply.text()).startsWith(start);
    }
}
