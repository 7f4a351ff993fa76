package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.cluster.Shard;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code CLUSTER}, and the commands by which a client tells a node that it has come to the right place. */
final class ClusterCommands implements Family {
    /** A handler that needs cluster mode. */
    private interface InCluster {
        void handle(Call call, Router router);
    }

    @Override
    public @Nullable Handler link(String name) {
        InCluster handler = find(name.substring(name.indexOf('|') + 1));
        return handler == null ? null : call -> handler.handle(call, routerOf(call));
    }

    private static @Nullable InCluster find(String word) {
        return switch (word) {
            case "asking" -> (call, router) -> ok(call, () -> call.client().setAsking(true));
            case "readonly" -> (call, router) -> ok(call, () -> call.client().setReadsFromReplica(true));
            case "readwrite" -> (call, router) -> ok(call, () -> call.client().setReadsFromReplica(false));
            case "help" -> (call, router) -> Help.reply(call);
            case "keyslot" -> (call, router) -> call.reply().integer(HashSlots.of(call.arg(2)));
            case "countkeysinslot" -> (call, router) -> countKeys(call);
            case "getkeysinslot" -> (call, router) -> getKeys(call);
            case "info" -> (call, router) -> new ClusterReports(call, router).info();
            case "nodes" -> (call, router) -> new ClusterReports(call, router).nodes();
            case "replicas", "slaves" -> (call, router) -> new ClusterReports(call, router).replicas();
            case "slots" -> (call, router) -> new ClusterReports(call, router).slots();
            case "shards" -> (call, router) -> new ClusterReports(call, router).shards();
            case "myid" -> (call, router) -> new ClusterReports(call, router).myId();
            case "myshardid" -> (call, router) -> new ClusterReports(call, router).myShardId();
            case "count-failure-reports" -> (call, router) -> new ClusterReports(call, router).failureReports();
            case "links" -> (call, router) -> call.reply().array(0);
            case "addslots", "addslotsrange" -> (call, router) -> new SlotCommands(call, router.node()).add();
            case "delslots", "delslotsrange" -> (call, router) -> new SlotCommands(call, router.node()).delete();
            case "flushslots" -> (call, router) -> new SlotCommands(call, router.node()).flush();
            case "setslot" -> (call, router) -> new SlotCommands(call, router.node()).set();
            case "bumpepoch" -> (call, router) -> bumpEpoch(call, router.node());
            case "set-config-epoch" -> (call, router) -> setEpoch(call, router.node());
            case "replicate" -> (call, router) -> replicate(call, router.node());
            case "failover" -> (call, router) -> failover(call, router.node());
            case "meet", "forget", "reset" ->
                (call, router) -> refuse(
                        call,
                        "needs the cluster bus, which this server lacks: the nodes of a cluster are fixed when it is built");
            case "saveconfig" ->
                (call, router) ->
                        refuse(call, "is not supported: this server keeps the cluster's layout only in memory");
            default -> null;
        };
    }

    private static Router routerOf(Call call) {
        Router router = call.router();
        if (router == null) {
            throw CommandError.err("This instance has cluster support disabled");
        }
        return router;
    }

    /** Throws an {@code ERR} in cluster mode. */
    static void refuseInCluster(Call call, String error) {
        if (call.router() != null) {
            throw CommandError.err(error);
        }
    }

    /** Throws in cluster mode unless all that a pattern of {@code SORT} can name is in the slot of the sorted key. */
    static void checkSortPattern(Call call, String option, Slice pattern) {
        if (call.router() != null && HashSlots.ofPattern(pattern) != HashSlots.of(call.arg(1))) {
            throw CommandError.err(
                    option
                            + " option of SORT denied in Cluster mode when keys formed by the pattern may be in different slots.");
        }
    }

    /** Returns the node that an argument names, or throws the complaint with that name after it. */
    static Member member(Layout layout, Slice id, String complaint) {
        Member member = layout.find(id.toString());
        if (member == null) {
            throw CommandError.err(complaint + " " + Text.quoted(id, 128));
        }
        return member;
    }

    private static void ok(Call call, Runnable change) {
        change.run();
        call.reply().ok();
    }

    private static void refuse(Call call, String reason) {
        throw CommandError.err("CLUSTER " + call.arg(1).keyword().toUpperCase(Locale.ROOT) + " " + reason);
    }

    /** CLUSTER COUNTKEYSINSLOT slot */
    private static void countKeys(Call call) {
        long slot = call.longArg(2);
        if (slot < 0 || slot >= HashSlots.COUNT) {
            throw CommandError.err("Invalid slot");
        }
        long count = 0;
        for (Entry entry : call.db().entries()) {
            count += HashSlots.of(entry.key()) == slot ? 1 : 0;
        }
        call.reply().integer(count);
    }

    /** CLUSTER GETKEYSINSLOT slot count */
    private static void getKeys(Call call) {
        long slot = call.longArg(2);
        long most = call.longArg(3);
        if (slot < 0 || slot >= HashSlots.COUNT || most < 0) {
            throw CommandError.err("Invalid slot or number of keys");
        }
        call.reply().bulks(HashSlots.keysIn(call.db(), (int) slot, most));
    }

    /** CLUSTER BUMPEPOCH */
    private static void bumpEpoch(Call call, ClusterNode node) {
        long before = node.cluster().layout().epoch();
        Layout after =
                node.cluster().update(layout -> layout.bump(node.in(layout).shard()));
        call.reply()
                .status((after.epoch() == before ? "STILL " : "BUMPED ")
                        + after.shardOf(node.in(after)).epoch());
    }

    /** CLUSTER SET-CONFIG-EPOCH epoch */
    private static void setEpoch(Call call, ClusterNode node) {
        long epoch = call.longArg(2);
        node.cluster().update(layout -> {
            Shard shard = layout.shardOf(node.in(layout));
            if (epoch < 0) {
                throw CommandError.err("Invalid config epoch specified: " + epoch);
            } else if (layout.members().size() > 1) {
                throw CommandError.err(
                        "The user can assign a config epoch only when the node does not know any other node.");
            } else if (shard.epoch() != 0) {
                throw CommandError.err("Node config epoch is already non-zero");
            }
            return layout.with(shard.withEpoch(epoch));
        });
        call.reply().ok();
    }

    /** CLUSTER REPLICATE node */
    private static void replicate(Call call, ClusterNode node) {
        node.cluster().update(layout -> {
            Member myself = node.in(layout);
            Member master = member(layout, call.arg(2), "Unknown node");
            if (master.equals(myself)) {
                throw CommandError.err("Can't replicate myself");
            } else if (!layout.isMaster(master)) {
                throw CommandError.err("I can only replicate a master, not a replica.");
            } else if (layout.isMaster(myself)
                    && (layout.slots().count(myself.shard()) > 0 || call.db().size() > 0)) {
                throw CommandError.err("To set a master the node must be empty and without assigned slots.");
            }
            if (layout.isMaster(myself)) {
                throw CommandError.err(
                        "A master cannot be made a replica: the shards of a cluster are fixed when it is built");
            }
            return layout.with(myself.in(master.shard()));
        });
        call.reply().ok();
    }

    /** CLUSTER FAILOVER [FORCE | TAKEOVER]. As in Redis, the reply says only that it has begun. */
    private static void failover(Call call, ClusterNode node) {
        if (call.argc() > 3) {
            throw Help.badSubcommand(call);
        }
        boolean force = call.argc() == 3;
        if (force && !call.arg(2).is("force") && !call.arg(2).is("takeover")) {
            throw CommandError.syntax();
        }
        Layout layout = node.cluster().layout();
        Member myself = node.in(layout);
        if (layout.isMaster(myself)) {
            throw CommandError.err("You should send CLUSTER FAILOVER to a replica");
        } else if (!force && layout.master(myself.shard()).failed()) {
            throw CommandError.err("Master is down or failed, please use CLUSTER FAILOVER FORCE");
        }
        Objects.requireNonNull(node.run()).failOver(force);
        call.reply().ok();
    }
}
