package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.script.ScriptRunner;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.value.ListPacking;
import io.github.embeddedredis.internal.value.Packing;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Creates each family when one of its commands is first used, so that a start loads none of them. */
public final class Families implements Handler.Linker {
    private final Map<String, Family> families = new HashMap<>();
    private final Config config;
    private final Entropy entropy;
    private final Scripts scripts;
    private final Clients clients;
    private final Users users;
    private final Stats stats;
    private final Interests interests;
    private final ServerControl server;
    private @Nullable ListPacking listPacking;
    private @Nullable ScriptRunner scriptRunner;

    public Families(
            Config config,
            Entropy entropy,
            Scripts scripts,
            Clients clients,
            Users users,
            Stats stats,
            Interests interests,
            ServerControl server) {
        this.interests = interests;
        this.config = config;
        this.entropy = entropy;
        this.scripts = scripts;
        this.clients = clients;
        this.users = users;
        this.stats = stats;
        this.server = server;
    }

    @Override
    public Handler link(CommandSpec command) {
        Handler added = command.family().equals("added") ? server.addedHandler(command) : null;
        if (added != null) {
            return added;
        }
        Family family = families.get(command.family());
        if (family == null) {
            family = create(command.family());
            families.put(command.family(), family);
        }
        // CLUSTER HELP is refused outside a cluster.
        Handler handler = command.name().endsWith("|help") && !command.family().equals("cluster")
                ? Help::reply
                : family.link(command.name());
        if (handler == null) {
            throw new IllegalStateException("No handler for " + command.name());
        }
        return handler;
    }

    /** Returns a client's line of {@code CLIENT LIST}. */
    public String describe(Client client, long now) {
        return new ClientList(clients, interests).line(client, now, Client.LOGGED_LABEL);
    }

    private ListPacking listPacking() {
        if (listPacking == null) {
            listPacking = new ListPacking(config);
        }
        return listPacking;
    }

    private ScriptRunner scriptRunner() {
        if (scriptRunner == null) {
            scriptRunner = new ScriptRunner(scripts, clients, config, server, MonotonicClock.system());
        }
        return scriptRunner;
    }

    private Family create(String family) {
        return switch (family) {
            case "string" -> new StringCommands(config);
            case "conditional-string" -> new ConditionalStringCommands();
            case "lcs" -> new LcsCommand(config);
            case "hash" -> new HashCommands(Packing.of("hash", config, entropy));
            case "field-access" -> new FieldAccessCommands(Packing.of("hash", config, entropy));
            case "field-expiry" -> new FieldExpiryCommands();
            case "list" -> new ListCommands(listPacking());
            case "set" -> new SetCommands(config, entropy);
            case "sorted-set" -> new SortedSetCommands(config, entropy);
            case "stream" -> new StreamCommands(config);
            case "json" -> new JsonCommands();
            case "bitmap" -> new BitmapCommands(config);
            case "hyperloglog" -> new HyperLogLogCommands(config);
            case "geo" -> new GeoCommands(config, entropy);
            case "sort" -> new SortCommand(listPacking());
            case "transactions" -> new TransactionCommands(interests);
            case "pubsub" -> new PubSubCommands(interests.pubsub());
            case "script" -> new ScriptCommands(scripts, scriptRunner(), stats);
            case "function" -> new FunctionCommands(config, scripts, scriptRunner());
            case "save" -> new SaveCommands(server);
            case "aof" -> new AofCommands(server);
            case "diagnostics" -> new DiagnosticCommands(stats);
            case "memory" -> new MemoryCommand(scripts, server);
            case "key" -> new KeyCommands();
            case "cluster" -> new ClusterCommands();
            case "expiry" -> new ExpiryCommands();
            case "dump" -> new DumpCommands(config, entropy, server);
            case "connection" -> new ConnectionCommands(users, interests);
            case "acl" -> new AclCommands(users, clients, interests, server);
            case "client" -> new ClientCommands(clients, interests);
            case "config" -> new ConfigCommands(config, stats, server);
            case "command" -> new CommandCommands();
            case "info" -> new InfoCommand(config, entropy, scripts, clients, stats, interests, server);
            case "debug" ->
                new DebugCommand(config, server, listPacking(), scriptRunner().rules());
            case "server" -> new ServerCommands(config, server);
            case "replication" -> new ReplicationCommands(server);
            case "wait" -> new WaitCommands(server);
            default -> throw new IllegalStateException("No family " + family);
        };
    }
}
