package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides whether this node serves a request, and otherwise tells the client where to go. */
public final class Router {
    /** What a caller inside the JVM, which no pause holds, gets for a write in the middle of a failover. */
    public static final String HANDING_OVER = "TRYAGAIN The master is handing over to its replica";

    private final ClusterNode node;
    private final Keyspace keyspace;
    private final BiPredicate<CommandSpec, Request> declaresWrites;
    private final BiPredicate<CommandSpec, Request> mayWrite;
    private final Directions directions;
    private final Setting fullCoverage;
    private final Setting readsWhenDown;
    private final Setting channelsWhenDown;
    private final RoutedKeys keys = new RoutedKeys();
    // The layout of the latest admission. A script keeps it, so that it is not cut in half by another node's change.
    private Layout layout;
    // The slot of the request that was judged last.
    private int slot;
    private int handovers;

    /**
     * Makes the router of one run.
     *
     * @param declaresWrites tells the scripts whose flags say that they write
     * @param mayWrite tells the requests that a pause of writes holds
     */
    public Router(
            ClusterNode node,
            Config config,
            Keyspace keyspace,
            BiPredicate<CommandSpec, Request> declaresWrites,
            BiPredicate<CommandSpec, Request> mayWrite) {
        this.node = node;
        this.keyspace = keyspace;
        this.declaresWrites = declaresWrites;
        this.mayWrite = mayWrite;
        this.directions = new Directions(config);
        this.fullCoverage = config.setting("cluster-require-full-coverage");
        this.readsWhenDown = config.setting("cluster-allow-reads-when-down");
        this.channelsWhenDown = config.setting("cluster-allow-pubsubshard-when-down");
        this.layout = node.cluster().layout();
    }

    public ClusterNode node() {
        return node;
    }

    public Directions directions() {
        return directions;
    }

    public boolean isUp(Layout state) {
        return state.isUp(fullCoverage.isYes());
    }

    /** Counts the failovers that wait for this master's replica to catch up. */
    public void countHandovers(int change) {
        handovers += change;
    }

    public boolean isHandingOver() {
        return handovers > 0;
    }

    /** Whether an error is one of a router's. */
    public static boolean gave(String error) {
        return error.equals(HANDING_OVER)
                || Stream.of(Verdict.values())
                        .anyMatch(verdict -> verdict != Verdict.HERE && error.startsWith(verdict.error()));
    }

    /** Throws unless this node serves the request. */
    public void admit(Client client, CommandSpec command, Request request) {
        String refusal = refusal(client, command, request);
        if (refusal != null) {
            throw new CommandError(refusal);
        }
        if (handovers > 0 && client.isInProcess() && client.anyStep(command, request, mayWrite)) {
            throw new CommandError(HANDING_OVER);
        }
    }

    /** Returns why this node does not serve the request, or null. {@code EXEC} is judged by all its commands together. */
    public @Nullable String refusal(Client client, CommandSpec command, Request request) {
        if (client.isReplaying()) {
            return null;
        }
        layout = node.cluster().layout();
        return error(judge(client, command, request), client);
    }

    /** Returns why a blocked command can wait here no longer, or null. It stays while its slot is only on the way out. */
    public @Nullable String dismissal(Client client, CommandSpec command, Request request) {
        layout = node.cluster().layout();
        Verdict verdict = judge(client, command, request);
        return switch (verdict) {
            case ASK, SPLIT -> null;
            case READS_ONLY -> Verdict.DOWN.error();
            default -> error(verdict, client);
        };
    }

    /** Throws unless this node serves a command that the client's script calls. Returns its slot, if it has one. */
    public int admitInScript(Client client, CommandSpec command, Request request) {
        Verdict verdict = judge(client, command, request);
        if (verdict != Verdict.HERE) {
            throw CommandError.err(verdict.inScript(command));
        }
        return slot;
    }

    private @Nullable String error(Verdict verdict, Client client) {
        if (verdict != Verdict.MOVED && verdict != Verdict.ASK) {
            return verdict == Verdict.HERE ? null : verdict.error();
        }
        int shard = layout.slots().shardOf(slot);
        Member target = layout.master(
                verdict == Verdict.MOVED
                        ? shard
                        : layout.shards().get(shard).migrating().getOrDefault(slot, shard));
        return verdict.error() + " " + slot + " " + directions.endpoint(layout, target, client) + ":"
                + directions.port(target, client);
    }

    private Verdict judge(Client client, CommandSpec command, Request request) {
        Transaction transaction = client.transactionRunBy(command);
        if (transaction == null) {
            keys.add(command, request);
        } else {
            transaction.steps().forEach(step -> keys.add(step.command(), step.request()));
        }
        try {
            slot = keys.count() == 0 ? HashSlots.NONE : HashSlots.of(keys.get(0));
            return slot == HashSlots.NONE ? Verdict.HERE : judgeKeys(client, command, request);
        } finally {
            keys.clear();
        }
    }

    private Verdict judgeKeys(Client client, CommandSpec command, Request request) {
        if (layout.slots().shardOf(slot) == SlotMap.NOBODY) {
            return Verdict.UNASSIGNED;
        }
        for (int i = 1; i < keys.count(); i++) {
            if (HashSlots.of(keys.get(i)) != slot) {
                return Verdict.CROSS_SLOT;
            }
        }
        if (!isUp(layout)) {
            if (!(keys.hasChannels() ? channelsWhenDown : readsWhenDown).isYes()) {
                return Verdict.DOWN;
            }
            if (!keys.hasChannels() && writes(client, command, request)) {
                return Verdict.READS_ONLY;
            }
        }
        Member myself = node.in(layout);
        boolean ours = layout.slots().shardOf(slot) == myself.shard();
        if (layout.isMaster(myself)) {
            return judgeAsMaster(layout.shardOf(myself), ours, client, command);
        }
        return ours && (client.readsFromReplica() || keys.hasChannels()) && !writes(client, command, request)
                ? Verdict.HERE
                : Verdict.MOVED;
    }

    private Verdict judgeAsMaster(Shard shard, boolean ours, Client client, CommandSpec command) {
        Map<Integer, Integer> moves = ours ? shard.migrating() : shard.importing();
        if (moves.isEmpty() || !moves.containsKey(slot)) {
            return ours ? Verdict.HERE : Verdict.MOVED;
        }
        // Keys may be sent either way while their slot is open.
        if (command.name().equals("migrate")) {
            return Verdict.HERE;
        }
        int missing = keys.hasChannels() ? 0 : countMissing();
        if (ours) {
            return missing == 0 ? Verdict.HERE : missing < keys.count() ? Verdict.SPLIT : Verdict.ASK;
        }
        if (!client.isAsking() && !command.flags().contains("asking")) {
            return Verdict.MOVED;
        }
        return missing > 0 && keys.hasDistinctKeys() ? Verdict.SPLIT : Verdict.HERE;
    }

    private int countMissing() {
        Database database = keyspace.database(0);
        int missing = 0;
        for (int i = 0; i < keys.count(); i++) {
            Entry entry = database.findEvenIfDue(keys.get(i));
            missing += entry == null || database.isDue(entry) ? 1 : 0;
        }
        return missing;
    }

    private boolean writes(Client client, CommandSpec command, Request request) {
        return client.anyStep(
                command, request, (step, arguments) -> step.isWrite() || declaresWrites.test(step, arguments));
    }
}
