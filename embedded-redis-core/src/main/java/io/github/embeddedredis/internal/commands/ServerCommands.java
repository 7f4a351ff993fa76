package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands on whole databases and on the server itself. */
final class ServerCommands implements Family {
    private final ServerControl server;

    private final Config config;

    ServerCommands(Config config, ServerControl server) {
        this.config = config;
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "dbsize" -> call -> call.reply().integer(call.db().size());
            case "flushdb" -> call -> flush(call, List.of(call.db()));
            case "flushall" ->
                call -> {
                    flush(call, call.keyspace().databases());
                    server.persistence().flushedAll();
                };
            case "swapdb" -> ServerCommands::swapdb;
            case "time" -> ServerCommands::time;

            case "lolwut" -> ServerCommands::lolwut;
            case "module|list" -> call -> call.reply().array(0);
            case "module|load", "module|loadex", "module|unload" -> this::module;
            case "shutdown" -> new ShutdownCommand(server);

            default -> null;
        };
    }

    /** FLUSHDB [ASYNC | SYNC], and FLUSHALL */
    private static void flush(Call call, List<Database> databases) {
        if (call.argc() > 2
                || (call.argc() == 2 && !call.arg(1).is("async") && !call.arg(1).is("sync"))) {
            throw CommandError.syntax();
        }
        // Redis frees in the background for SYNC too, if it can make the client wait.
        if (call.canBlock() || call.arg(call.argc() - 1).is("async")) {
            databases.forEach(database -> call.effects().countLazilyFreed(database.size()));
        }
        call.effects().flush(databases);
        // Even if there was nothing to flush here, a replica may have keys of its own.
        call.propagation().changedAnyway(call.db(), call.command(), call.request());
        // Redis answers a synchronous flush only when it is done, and so after the invalidation that it causes.
        if (call.canBlock() && !(call.argc() == 2 && call.arg(1).is("async"))) {
            call.client().pushes().appendAside();
        }
        call.reply().ok();
    }

    /** SWAPDB index1 index2 */
    private static void swapdb(Call call) {
        ClusterCommands.refuseInCluster(call, "SWAPDB is not allowed in cluster mode");
        long first = call.longArg(1, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid first DB index");
        long second = call.longArg(2, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid second DB index");
        call.effects().swap(call.keyspace().database(first), call.keyspace().database(second));
        call.reply().ok();
    }

    /** TIME */
    private static void time(Call call) {
        long micros = call.keyspace().micros();
        call.reply().bulks(List.of(Slice.of(micros / 1_000_000), Slice.of(micros % 1_000_000)));
    }

    /** LOLWUT [VERSION version], without the art. */
    private static void lolwut(Call call) {
        if (call.argc() >= 3 && call.arg(1).is("version")) {
            call.longArg(2);
        }
        call.reply().verbatim("Redis ver. " + call.table().version() + "\n");
    }

    /** MODULE LOAD, LOADEX and UNLOAD. Native code is never loaded. */
    private void module(Call call) {
        if (!Admission.allows(config.setting("enable-module-command"), call.client())) {
            throw CommandError.err(
                    "MODULE command not allowed. If the enable-module-command option is set to \"local\", "
                            + "you can run it from a local connection, otherwise you need to set this option in the "
                            + "configuration file, and then restart the server.");
        }
        if (call.arg(1).is("unload")) {
            throw CommandError.err("Error unloading module: no such module with that name");
        }
        server.log().warning("MODULE LOAD was refused: this server takes extensions in Java, and no native modules");
        throw CommandError.err("Error loading the extension. Please check the server logs.");
    }
}
