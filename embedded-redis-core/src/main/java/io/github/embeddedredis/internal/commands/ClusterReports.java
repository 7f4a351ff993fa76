package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.cluster.Address;
import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.cluster.Directions;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.cluster.SlotMap;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The subcommands of {@code CLUSTER} that describe the cluster. Each reply is taken from one layout. */
final class ClusterReports {
    private final Call call;
    private final ReplyWriter reply;
    private final Router router;
    private final Directions directions;
    private final Layout layout;
    private final Member myself;

    ClusterReports(Call call, Router router) {
        this.call = call;
        this.reply = call.reply();
        this.router = router;
        this.directions = router.directions();
        this.layout = router.node().cluster().layout();
        this.myself = router.node().in(layout);
    }

    void myId() {
        reply.bulk(myself.id());
    }

    void myShardId() {
        reply.bulk(layout.shardOf(myself).id());
    }

    /** CLUSTER INFO */
    void info() {
        int failed = layout.masters().stream()
                .filter(Member::failed)
                .mapToInt(this::slotCount)
                .sum();
        ClusterNode.Run run = router.node().run();
        reply.verbatim(String.join(
                "\r\n",
                "cluster_state:" + (router.isUp(layout) ? "ok" : "fail"),
                "cluster_slots_assigned:" + layout.slots().assigned(),
                "cluster_slots_ok:" + (layout.slots().assigned() - failed),
                "cluster_slots_pfail:0",
                "cluster_slots_fail:" + failed,
                "cluster_known_nodes:" + layout.members().size(),
                "cluster_size:"
                        + layout.masters().stream()
                                .filter(master -> slotCount(master) > 0)
                                .count(),
                "cluster_current_epoch:" + layout.epoch(),
                "cluster_my_epoch:" + layout.shardOf(myself).epoch(),
                "cluster_stats_messages_sent:0",
                "cluster_stats_messages_received:0",
                "total_cluster_links_buffer_limit_exceeded:" + (run == null ? 0 : run.droppedMessages()),
                ""));
    }

    private int slotCount(Member master) {
        return layout.slots().count(master.shard());
    }

    /** CLUSTER COUNT-FAILURE-REPORTS node. Every other running master knows of a stop. */
    void failureReports() {
        boolean failed =
                ClusterCommands.member(layout, call.arg(2), "Unknown node").failed();
        reply.integer(layout.masters().stream()
                .filter(master -> failed && !master.failed() && !master.equals(myself))
                .count());
    }

    /** CLUSTER NODES */
    void nodes() {
        reply.verbatim(
                layout.members().stream().map(member -> line(member) + "\n").collect(Collectors.joining()));
    }

    /** CLUSTER REPLICAS node */
    void replicas() {
        Member master = ClusterCommands.member(layout, call.arg(2), "Unknown node");
        if (!layout.isMaster(master)) {
            throw CommandError.err("The specified node is not a master");
        }
        reply.bulks(layout.replicas(master.shard()).stream()
                .map(replica -> Slice.of(line(replica)))
                .toList());
    }

    private String line(Member member) {
        boolean master = layout.isMaster(member);
        boolean own = member.equals(myself);
        String hostname = member.address().hostname();
        StringBuilder line = new StringBuilder(String.join(
                " ",
                member.id(),
                // There is no bus, and so no port for it.
                directions.ip(layout, member, call.client()) + ":" + directions.port(member, call.client()) + "@0"
                        + (hostname.isEmpty() ? "" : "," + hostname),
                (own ? "myself," : "") + (master ? "master" : "slave") + (member.failed() ? ",fail" : ""),
                master ? "-" : layout.master(member.shard()).id(),
                "0",
                Long.toString(own || member.failed() ? 0 : call.now()),
                Long.toString(layout.shardOf(member).epoch()),
                member.failed() ? "disconnected" : "connected"));
        if (master) {
            for (SlotMap.Range range : layout.slots().rangesOf(member.shard())) {
                line.append(' ').append(range.first()).append(range.last() > range.first() ? "-" + range.last() : "");
            }
        }
        if (master && own) {
            Map<Integer, String> moves = new TreeMap<>();
            layout.shardOf(member)
                    .importing()
                    .forEach((slot, from) ->
                            moves.put(slot, "-<-" + layout.master(from).id()));
            layout.shardOf(member)
                    .migrating()
                    .forEach((slot, to) ->
                            moves.put(slot, "->-" + layout.master(to).id()));
            moves.forEach(
                    (slot, move) -> line.append(" [").append(slot).append(move).append(']'));
        }
        return line.toString();
    }

    /** CLUSTER SLOTS */
    void slots() {
        reply.array(layout.slots().ranges().size());
        for (SlotMap.Range range : layout.slots().ranges()) {
            List<Member> replicas = layout.replicas(range.shard()).stream()
                    .filter(replica -> !replica.failed())
                    .toList();
            reply.array(3L + replicas.size());
            reply.integer(range.first());
            reply.integer(range.last());
            server(layout.master(range.shard()));
            replicas.forEach(this::server);
        }
    }

    private void server(Member member) {
        String type = directions.endpointType();
        reply.array(4);
        reply.bulkOrNil(
                type.equals("unknown-endpoint") ? null : Slice.of(directions.endpoint(layout, member, call.client())));
        reply.integer(directions.port(member, call.client()));
        reply.bulk(member.id());
        Map<String, Object> otherNames = new LinkedHashMap<>();
        if (!type.equals("ip")) {
            otherNames.put("ip", directions.ip(layout, member, call.client()));
        }
        if (!type.equals("hostname") && !member.address().hostname().isEmpty()) {
            otherNames.put("hostname", member.address().hostname());
        }
        map(otherNames);
    }

    /** CLUSTER SHARDS */
    void shards() {
        reply.array(layout.masters().size());
        for (Member master : layout.masters()) {
            List<SlotMap.Range> ranges = layout.slots().rangesOf(master.shard());
            List<Member> replicas = layout.replicas(master.shard());
            reply.map(2);
            reply.field("slots").array(2L * ranges.size());
            for (SlotMap.Range range : ranges) {
                reply.integer(range.first());
                reply.integer(range.last());
            }
            reply.field("nodes").array(1L + replicas.size());
            details(master);
            replicas.forEach(this::details);
        }
    }

    private void details(Member member) {
        Address address = member.address();
        ClusterNode.Run run =
                router.node().cluster().nodes().get(member.index()).run();
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("id", member.id());
        if (address.port() != 0) {
            fields.put("port", address.port());
        }
        if (address.tlsPort() != 0) {
            fields.put("tls-port", address.tlsPort());
        }
        fields.put("ip", directions.ip(layout, member, call.client()));
        fields.put("endpoint", directions.endpoint(layout, member, call.client()));
        if (!address.hostname().isEmpty()) {
            fields.put("hostname", address.hostname());
        }
        fields.put("role", layout.isMaster(member) ? "master" : "replica");
        fields.put("replication-offset", run == null ? 0 : run.offset());
        fields.put("health", member.failed() ? "fail" : "online");
        map(fields);
    }

    private void map(Map<String, Object> fields) {
        reply.map(fields.size());
        fields.forEach((name, value) -> {
            if (value instanceof Number number) {
                reply.field(name).integer(number.longValue());
            } else {
                reply.field(name).bulk(value.toString());
            }
        });
    }
}
