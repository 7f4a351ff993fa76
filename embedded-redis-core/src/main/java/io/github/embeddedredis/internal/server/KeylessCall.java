package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Shard;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A command without keys, called on a whole cluster. Where it goes and how the replies add up follows Redis's command tips. */
record KeylessCall(ClusterCaller caller, Cluster cluster, CommandSpec command, Request request) {
    // A node's cursor is a hash of 32 bits, which leaves room for the shard above it.
    private static final int CURSOR_BITS = 32;

    // Redis has no tips for these, but a test that calls them on a cluster does not mean one node of it.
    private static final Set<String> FOR_ALL_NODES = Set.of(
            "acl|load",
            "bgrewriteaof",
            "bgsave",
            "save",
            "client|kill",
            "client|pause",
            "client|unpause",
            "pubsub|channels",
            "pubsub|numpat",
            "pubsub|numsub",
            "pubsub|shardchannels",
            "pubsub|shardnumsub");

    ReplyNode run() {
        return switch (command.name()) {
            case "scan" -> scan();
            case "randomkey" -> randomKey();
            case "cluster|countkeysinslot", "cluster|getkeysinslot" -> {
                long slot = Numbers.parse(request.get(2), HashSlots.NONE);
                yield caller.toSlot(slot >= 0 && slot < HashSlots.COUNT ? (int) slot : HashSlots.NONE, request);
            }
            case "shutdown" ->
                ReplyNode.error("ERR SHUTDOWN is for one node: call it on one of nodes(), or stop() the cluster");
            default -> byTips();
        };
    }

    private ReplyNode byTips() {
        Layout layout = cluster.layout();
        List<ReplyNode> replies = new ArrayList<>();
        if (!has("response_policy:special")
                && (has("request_policy:all_nodes") || FOR_ALL_NODES.contains(command.name()))) {
            for (Member node : layout.members()) {
                Optional.ofNullable(caller.toNode(node, request)).ifPresent(replies::add);
            }
        } else if (!has("response_policy:special") && has("request_policy:all_shards")) {
            // Half a flush, or half a count, would mislead.
            Optional<Member> stopped =
                    layout.masters().stream().filter(Member::failed).findAny();
            if (stopped.isPresent()) {
                return caller.toShard(stopped.get().shard(), request);
            }
            layout.shards().forEach(shard -> replies.add(caller.toShard(shard.index(), request)));
        }
        return replies.isEmpty() ? caller.toSlot(HashSlots.NONE, request) : merge(replies);
    }

    private boolean has(String tip) {
        return command.tips().contains(tip);
    }

    private ReplyNode merge(List<ReplyNode> replies) {
        boolean oneWillDo =
                has("response_policy:one_succeeded") || command.name().equals("client|kill");
        List<ReplyNode> good =
                replies.stream().filter(reply -> !reply.isError()).toList();
        if (good.isEmpty() || (good.size() < replies.size() && !oneWillDo)) {
            return replies.stream().filter(ReplyNode::isError).findFirst().orElseThrow();
        }
        Stream<ReplyNode> elements = good.stream().flatMap(reply -> reply.elements().stream());
        return switch (command.name()) {
            case "keys", "slowlog|get" -> array(elements.toList());
            case "pubsub|channels", "pubsub|shardchannels" ->
                array(elements.distinct().toList());
            default -> {
                LongBinaryOperator operator = has("response_policy:agg_min") || has("response_policy:agg_logical_and")
                        ? Math::min
                        : Long::sum;
                yield good.stream()
                        .reduce((one, other) -> combine(one, other, operator))
                        .orElseThrow();
            }
        };
    }

    /** Combines the integers that stand in the same place. The rest is the same in all replies. */
    private static ReplyNode combine(ReplyNode one, ReplyNode other, LongBinaryOperator operator) {
        if (one.isInteger()) {
            return new ReplyNode(':', null, operator.applyAsLong(one.number(), other.number()), List.of());
        }
        return !one.isAggregate()
                ? one
                : array(IntStream.range(0, one.elements().size())
                        .mapToObj(i ->
                                combine(one.elements().get(i), other.elements().get(i), operator))
                        .toList());
    }

    private ReplyNode scan() {
        long cursor = Numbers.parse(request.get(1), -1);
        int shards = cluster.layout().shards().size();
        if (cursor < 0 || cursor >> CURSOR_BITS >= shards) {
            return ReplyNode.error("ERR invalid cursor");
        }
        long shard = cursor >> CURSOR_BITS;
        List<Slice> words = new ArrayList<>(
                IntStream.range(0, request.count()).mapToObj(request::get).toList());
        words.set(1, Slice.of(cursor - (shard << CURSOR_BITS)));
        ReplyNode reply = caller.toShard((int) shard, Request.of(words));
        if (reply.isError()) {
            return reply;
        }
        long next = Numbers.parse(Objects.requireNonNull(reply.elements().get(0).text()));
        next += (next == 0 ? (shard + 1) % shards : shard) << CURSOR_BITS;
        Slice text = Slice.of(next);
        return array(List.of(
                new ReplyNode('$', text, text.length(), List.of()),
                reply.elements().get(1)));
    }

    /** Each master draws a key, and these draws pick the one that counts, so a seed repeats it. */
    private ReplyNode randomKey() {
        List<ReplyNode> keys = new ArrayList<>();
        int chance = 0;
        for (Shard shard : cluster.layout().shards()) {
            ReplyNode key = caller.toShard(shard.index(), request);
            if (key.isError()) {
                return key;
            } else if (!key.isNull()) {
                keys.add(key);
                chance += HashSlots.of(Objects.requireNonNull(key.text()));
            }
        }
        return keys.isEmpty() ? ReplyNode.nil() : keys.get(chance % keys.size());
    }

    private static ReplyNode array(List<ReplyNode> elements) {
        return new ReplyNode('*', null, elements.size(), elements);
    }
}
