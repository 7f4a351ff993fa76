package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Version;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** INFO [section ...]. It reports only what the server measures: a field of Redis's that it lacks is left out. */
final class InfoCommand implements Family {
    private static final List<String> SECTIONS = List.of(
            "Server",
            "Clients",
            "Memory",
            "Persistence",
            "Stats",
            "Replication",
            "CPU",
            "Modules",
            "Commandstats",
            "Errorstats",
            "Latencystats",
            "Cluster",
            "Keyspace",
            "Debug");
    private static final List<String> SENTINEL_SECTIONS = List.of("Server", "Clients", "Stats", "CPU", "Sentinel");

    private final Config config;
    private final Scripts scripts;
    private final Clients clients;
    private final Stats stats;
    private final Interests interests;
    private final ServerControl server;
    private final Entropy entropy;

    private final String libraryVersion = Version.library();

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
        this.entropy = entropy;
    }

    @Override
    public Handler link(String name) {
        return this::info;
    }

    private void info(Call call) {
        List<String> wanted = call.args(1).stream().map(Slice::keyword).toList();
        boolean all = wanted.contains("all") || wanted.contains("everything");
        boolean defaults = wanted.isEmpty() || wanted.contains("default");
        InfoText info = new InfoText(config, stats);
        for (String section : call.table().sentinelCommand() == null ? SECTIONS : SENTINEL_SECTIONS) {
            if ((all && !section.equals("Debug"))
                    || wanted.contains(section.toLowerCase(Locale.ROOT))
                    || (defaults
                            && !List.of("Commandstats", "Latencystats", "Debug").contains(section))) {
                info.section(section);
                section(section, info, call);
            }
        }
        if (call.table().sentinelCommand() == null) {
            call.reply().verbatim(info.toString());
        } else {
            call.reply().bulk(info.toString());
        }
    }

    private void section(String name, InfoText info, Call call) {
        switch (name) {
            case "Server" -> server(info);
            case "Clients" -> new ClientsInfo(clients, interests).write(info, call.now());
            case "Memory" -> new MemoryInfo(call, scripts, new AofInfo(server.aofIfUsed())).write(info);
            case "Persistence" ->
                new PersistenceInfo(server.persistence(), server.replication(), new AofInfo(server.aofIfUsed()))
                        .write(info);
            case "Stats" -> {
                new StatsInfo(stats, interests).totals(info, call.memory());
                info.field("migrate_cached_sockets", server.peers().size());
            }
            case "Replication" -> new ReplicationInfo(server.replication(), call.role(), config).write(info);
            case "Commandstats" -> new StatsInfo(stats, interests).commands(info, call.table());
            case "Errorstats" -> new StatsInfo(stats, interests).errors(info);
            case "Latencystats" -> new StatsInfo(stats, interests).latencies(info, call.table(), config);
            case "Debug" -> new StatsInfo(stats, interests).debug(info, new AofInfo(server.aofIfUsed()));
            case "CPU" -> CpuInfo.write(info);
            case "Cluster" -> info.field("cluster_enabled", call.router() == null ? 0 : 1);
            case "Keyspace" -> keyspace(info, call);
            case "Sentinel" -> sentinel(info, call);
            default -> {}
        }
    }

    private void sentinel(InfoText info, Call call) {
        if (server.addedHandler(Objects.requireNonNull(call.table().sentinelCommand()))
                instanceof SentinelCommands commands) {
            new SentinelReports(commands.view(), call.client()).info(info);
        }
    }

    private void server(InfoText info) {
        long uptime = server.uptimeMillis() / 1000;
        info.field("redis_version", server.table().version());
        info.field("embedded_redis_version", libraryVersion);
        String mode = config.setting("cluster-enabled").isYes() ? "cluster" : "standalone";
        info.field("redis_mode", server.table().sentinelCommand() != null ? "sentinel" : mode);
        info.field(
                "os",
                System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                        + System.getProperty("os.arch"));
        info.field("arch_bits", System.getProperty("sun.arch.data.model", "64"));
        info.field("multiplexing_api", server.multiplexerName());
        info.field("java_version", Runtime.version());
        info.field("process_id", ProcessHandle.current().pid());
        info.field("process_supervised", "no");
        info.field("run_id", stats.runId(entropy::nextId));
        info.setting("tcp_port", config.setting("port").number() != 0 ? "port" : "tls-port");
        info.field("server_time_usec", server.timeMicros());
        info.field("uptime_in_seconds", uptime);
        info.field("uptime_in_days", TimeUnit.SECONDS.toDays(uptime));
        info.field("hz", server.hz());
        info.setting("configured_hz", "hz");
        info.field("lru_clock", server.timeMicros() / 1_000_000 % (1 << 24));
        info.field("config_file", Text.toWire(Objects.toString(config.file(), "")));
        info.field("io_threads_active", config.setting("io-threads").number() > 1 ? 1 : 0);
        listener(info, "listener0", "tcp", "port");
        String socket = config.setting("unixsocket").text();
        if (!socket.isEmpty()) {
            info.field("listener1", "name=unix,bind=" + socket);
        }
        listener(info, "listener2", "tls", "tls-port");
    }

    private void listener(InfoText info, String field, String kind, String parameter) {
        long port = config.setting(parameter).number();
        if (port != 0) {
            String addresses = Text.words(config.setting("bind").text()).stream()
                    .map(address -> ",bind=" + address)
                    .collect(Collectors.joining());
            info.field(field, "name=" + kind + addresses + ",port=" + port);
        }
    }

    private void keyspace(InfoText info, Call call) {
        for (Database database : call.keyspace().databases()) {
            if (database.size() > 0) {
                info.field(
                        "db" + database.index(),
                        "keys=" + database.size() + ",expires=" + database.expiringSize() + ",avg_ttl="
                                + database.averageTtl() + ",subexpiry=" + database.expiringHashCount());
            }
        }
    }
}
