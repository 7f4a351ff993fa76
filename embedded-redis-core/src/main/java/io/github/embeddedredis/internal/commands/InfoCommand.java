package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Version;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** INFO [section ...]. It reports only what the server measures: a field of Redis's that it lacks is left out. */
final class InfoCommand implements Family {
    private static final List<String> SECTIONS = List.of(
            "Server",
            "Clients",
            "Memory",
            "Persistence",
            "Stats",
            "Replication",
            "Modules",
            "Commandstats",
            "Errorstats",
            "Cluster",
            "Keyspace");

    private final Config config;
    private final Scripts scripts;
    private final Clients clients;
    private final Stats stats;
    private final Interests interests;
    private final ServerControl server;
    private final String runId;
    private final String replicationId;
    private final String libraryVersion = Version.library();
    private final StringBuilder text = new StringBuilder();

    InfoCommand(
            Config config,
            Entropy entropy,
            Scripts scripts,
            Clients clients,
            Stats stats,
            Interests interests,
            ServerControl server) {
        this.scripts = scripts;
        this.interests = interests;
        this.config = config;
        this.clients = clients;
        this.stats = stats;
        this.server = server;
        this.runId = entropy.nextId();
        this.replicationId = entropy.nextId();
    }

    @Override
    public Handler link(String name) {
        return this::info;
    }

    private void info(Call call) {
        List<String> wanted = call.args(1).stream().map(Slice::keyword).toList();
        boolean all = wanted.contains("all") || wanted.contains("everything");
        boolean defaults = wanted.isEmpty() || wanted.contains("default");
        text.setLength(0);
        for (String section : SECTIONS) {
            if (all
                    || wanted.contains(section.toLowerCase(Locale.ROOT))
                    || (defaults && !section.equals("Commandstats"))) {
                text.append(text.isEmpty() ? "# " : "\r\n# ").append(section).append("\r\n");
                section(section, call);
            }
        }
        call.reply().verbatim(text.toString());
    }

    private void section(String name, Call call) {
        switch (name) {
            case "Server" -> server();
            case "Clients" -> clients();
            case "Memory" -> memory();
            case "Persistence" -> persistence(call);
            case "Stats" -> stats();
            case "Replication" -> replication();
            case "Commandstats" -> commandStats();
            case "Errorstats" ->
                stats.errors().forEach((code, count) -> field("errorstat_" + code.replace(':', '_'), "count=" + count));
            case "Cluster" -> field("cluster_enabled", 0);
            case "Keyspace" -> keyspace(call);
            default -> {}
        }
    }

    private void server() {
        long uptime = server.uptimeMillis() / 1000;
        field("redis_version", Version.REDIS);
        field("embedded_redis_version", libraryVersion);
        field("redis_mode", "standalone");
        field(
                "os",
                System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                        + System.getProperty("os.arch"));
        field("arch_bits", System.getProperty("sun.arch.data.model", "64"));
        field("multiplexing_api", server.multiplexerName());
        field("java_version", Runtime.version());
        field("process_id", ProcessHandle.current().pid());
        field("run_id", runId);
        setting("tcp_port", "port");
        field("server_time_usec", server.timeMicros());
        field("uptime_in_seconds", uptime);
        field("uptime_in_days", TimeUnit.SECONDS.toDays(uptime));
        field("hz", server.hz());
        setting("configured_hz", "hz");
        field("io_threads_active", 0);
    }

    private void clients() {
        field("connected_clients", clients.size());
        setting("maxclients", "maxclients");
        field("blocked_clients", interests.blocked().size());
        field(
                "pubsub_clients",
                clients.all().stream().filter(Client::isSubscriber).count());
        field("watching_clients", interests.watched().clientCount());
        field("clients_in_timeout_table", interests.blocked().sizeWithDeadline());
        field("total_watched_keys", interests.watched().keyCount());
        field("total_blocking_keys", interests.blocked().keyCount());
        field("total_blocking_keys_on_nokey", interests.blocked().keyCountOnLoss());
    }

    /** The heap is the whole JVM's: the server shares it with its host. */
    private void memory() {
        size("used_memory", server.usedMemory());
        field("used_memory_scripts_eval", scripts.scriptBytes());
        field("number_of_cached_scripts", scripts.scriptCount());
        field("number_of_functions", scripts.functionCount());
        field("number_of_libraries", scripts.libraryCount());
        field("used_memory_functions", scripts.libraryBytes());
        size("used_memory_scripts", scripts.scriptBytes() + scripts.libraryBytes());
        size("maxmemory", config.setting("maxmemory").number());
        setting("maxmemory_policy", "maxmemory-policy");
        field("mem_allocator", "jvm");
    }

    private void persistence(Call call) {
        field("loading", 0);
        field("async_loading", 0);
        field("rdb_changes_since_last_save", call.effects().changes());
        field("rdb_bgsave_in_progress", 0);
        field("aof_enabled", 0);
        field("aof_rewrite_in_progress", 0);
    }

    private void stats() {
        counter("total_connections_received", Counter.CONNECTIONS_RECEIVED);
        counter("total_commands_processed", Counter.COMMANDS);
        field("instantaneous_ops_per_sec", stats.commandsPerSecond());
        counter("total_net_input_bytes", Counter.INPUT_BYTES);
        counter("total_net_output_bytes", Counter.OUTPUT_BYTES);
        counter("rejected_connections", Counter.CONNECTIONS_REJECTED);
        counter("expired_subkeys", Counter.EXPIRED_FIELDS);
        counter("expired_keys", Counter.EXPIRED_KEYS);
        counter("evicted_keys", Counter.EVICTED_KEYS);
        counter("evicted_scripts", Counter.EVICTED_SCRIPTS);
        counter("keyspace_hits", Counter.KEYSPACE_HITS);
        counter("keyspace_misses", Counter.KEYSPACE_MISSES);
        field("pubsub_channels", interests.pubsub().channels().names().size());
        field("pubsub_patterns", interests.pubsub().patterns().names().size());
        field("pubsubshard_channels", interests.pubsub().shardChannels().names().size());
        counter("total_error_replies", Counter.ERROR_REPLIES);
        counter("total_reads_processed", Counter.READS);
        counter("total_writes_processed", Counter.WRITES);
        counter("client_query_buffer_limit_disconnections", Counter.QUERY_LIMIT_DISCONNECTIONS);
        counter("client_output_buffer_limit_disconnections", Counter.OUTPUT_LIMIT_DISCONNECTIONS);
        counter("eventloop_cycles", Counter.LOOP_CYCLES);
        field("eventloop_duration_sum", stats.get(Counter.LOOP_NANOS) / 1000);
        counter("acl_access_denied_auth", Counter.AUTH_FAILURES);
    }

    private void replication() {
        field("role", "master");
        field("connected_slaves", 0);
        field("master_replid", replicationId);
        field("master_repl_offset", 0);
    }

    private void commandStats() {
        for (CommandSpec command : server.table().all()) {
            Stats.CommandFigures figures = stats.figures(command);
            if (figures.calls() + figures.rejected() > 0) {
                field(
                        "cmdstat_" + command.name(),
                        String.format(
                                Locale.ROOT,
                                "calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
                                figures.calls(),
                                figures.nanos() / 1000,
                                figures.nanos() / 1000.0 / Math.max(1, figures.calls()),
                                figures.rejected(),
                                figures.failed()));
            }
        }
    }

    private void keyspace(Call call) {
        for (Database database : call.keyspace().databases()) {
            if (database.size() > 0) {
                field(
                        "db" + database.index(),
                        "keys=" + database.size() + ",expires=" + database.expiringSize() + ",avg_ttl="
                                + database.averageTtl() + ",subexpiry=" + database.expiringHashCount());
            }
        }
    }

    private void size(String name, long bytes) {
        field(name, bytes);
        int unit = bytes == 0 ? 0 : (63 - Long.numberOfLeadingZeros(bytes)) / 10;
        field(
                name + "_human",
                unit == 0
                        ? bytes + "B"
                        : String.format(
                                Locale.ROOT, "%.2f%c", bytes / (double) (1L << (10 * unit)), "BKMGTPE".charAt(unit)));
    }

    private void counter(String name, Counter counter) {
        field(name, stats.get(counter));
    }

    private void setting(String name, String parameter) {
        field(name, config.setting(parameter).text());
    }

    /** Spring reads the reply as a properties file, in which a backslash starts an escape. */
    private void field(String name, Object value) {
        text.append(Text.oneLine(name + ":" + value).replace('\\', '/')).append("\r\n");
    }
}
