package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.commands.SentinelView.Follower;
import io.github.embeddedredis.internal.commands.SentinelView.Watched;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a Sentinel tells one client of the servers that it watches. It knows their state without pings, so those ages are zero. */
record SentinelReports(SentinelView view, Client asker) {
    // Sentinel's defaults. Nothing here waits for them.
    private static final int DOWN_AFTER_MILLIS = 30_000;
    private static final int FAILOVER_TIMEOUT_MILLIS = 180_000;

    long usableSentinels() {
        return 1 + view.otherSentinels(asker).stream().filter(Watched::up).count();
    }

    private boolean isAgreedDown(Watched master) {
        return !master.up() && usableSentinels() >= view.quorum();
    }

    void master(ReplyWriter reply) {
        Watched master = view.master(asker);
        Map<String, Object> fields =
                common(view.masterName(), master, isAgreedDown(master) ? "o_down,master" : "master");
        role(fields, master, "master");
        fields.put("config-epoch", view.epoch());
        fields.put("num-slaves", view.replicas(asker).size());
        fields.put("num-other-sentinels", view.otherSentinels(asker).size());
        fields.put("quorum", view.quorum());
        fields.put("failover-timeout", FAILOVER_TIMEOUT_MILLIS);
        fields.put("parallel-syncs", 1);
        write(reply, fields);
    }

    void replicas(ReplyWriter reply) {
        Watched master = view.master(asker);
        List<Follower> replicas = view.replicas(asker);
        reply.array(replicas.size());
        for (Follower replica : replicas) {
            Map<String, Object> fields = common(replica.server().address(), replica.server(), "slave");
            role(fields, replica.server(), replica.isMaster() ? "master" : "slave");
            fields.put("master-link-down-time", replica.linkUp() ? 0 : 1000 * replica.downSeconds());
            fields.put("master-link-status", replica.linkUp() ? "ok" : "err");
            fields.put("master-host", replica.server().up() ? master.host() : "?");
            fields.put("master-port", replica.server().up() ? master.port() : 0);
            fields.put("slave-priority", replica.priority());
            fields.put("slave-repl-offset", replica.offset());
            fields.put("replica-announced", 1);
            write(reply, fields);
        }
    }

    void sentinels(ReplyWriter reply) {
        List<Watched> others = view.otherSentinels(asker);
        boolean masterDown = !view.master(asker).up();
        reply.array(others.size());
        for (Watched other : others) {
            Map<String, Object> fields =
                    common(other.runId(), other, masterDown && other.up() ? "sentinel,master_down" : "sentinel");
            fields.put("last-hello-message", silence(other));
            fields.put("voted-leader", "?");
            fields.put("voted-leader-epoch", 0);
            write(reply, fields);
        }
    }

    void info(InfoText info) {
        Watched master = view.master(asker);
        info.field("sentinel_masters", 1);
        info.field("sentinel_tilt", 0);
        info.field("sentinel_tilt_since_seconds", -1);
        info.field("sentinel_running_scripts", 0);
        info.field("sentinel_scripts_queue_length", 0);
        info.field("sentinel_simulate_failure_flags", 0);
        info.field(
                "master0",
                "name=" + view.masterName() + ",status="
                        + (master.up() ? "ok" : isAgreedDown(master) ? "odown" : "sdown") + ",address=" + master.host()
                        + ":" + master.port() + ",slaves="
                        + view.replicas(asker).size() + ",sentinels="
                        + (view.otherSentinels(asker).size() + 1));
    }

    private static Map<String, Object> common(String name, Watched server, String flags) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("name", name);
        fields.put("ip", server.host());
        fields.put("port", server.port());
        fields.put("runid", server.runId());
        fields.put("flags", server.up() ? flags : "s_down," + flags + ",disconnected");
        fields.put("link-pending-commands", 0);
        fields.put("link-refcount", 1);
        fields.put("last-ping-sent", silence(server));
        fields.put("last-ok-ping-reply", silence(server));
        fields.put("last-ping-reply", silence(server));
        if (!server.up()) {
            fields.put("s-down-time", silence(server));
        }
        if (flags.startsWith("o_down")) {
            fields.put("o-down-time", silence(server));
        }
        fields.put("down-after-milliseconds", DOWN_AFTER_MILLIS);
        return fields;
    }

    private static void role(Map<String, Object> fields, Watched server, String role) {
        fields.put("info-refresh", silence(server));
        fields.put("role-reported", role);
        fields.put("role-reported-time", server.millisSinceChange());
    }

    private static long silence(Watched server) {
        return server.up() ? 0 : server.millisSinceChange();
    }

    private static void write(ReplyWriter reply, Map<String, Object> fields) {
        reply.map(fields.size());
        fields.forEach((name, value) -> reply.field(name).bulk(value.toString()));
    }
}
