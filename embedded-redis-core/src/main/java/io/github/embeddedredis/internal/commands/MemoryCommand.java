package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code MEMORY}. They read the server's account, and never walk the data. */
final class MemoryCommand implements Family {
    // Below this, the proportions that DOCTOR judges mean nothing.
    private static final long WORTH_A_DIAGNOSIS = 5 << 20;

    private final Scripts scripts;
    private final ServerControl server;

    MemoryCommand(Scripts scripts, ServerControl server) {
        this.server = server;
        this.scripts = scripts;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "memory|usage" -> MemoryCommand::usage;
            case "memory|stats" -> this::stats;
            case "memory|doctor" -> this::doctor;
            // Redis answers these two alike when it is built without an allocator of its own.
            case "memory|purge" -> call -> call.reply().ok();
            case "memory|malloc-stats" -> call -> call.reply().bulk("Stats not supported for the current allocator");
            default -> null;
        };
    }

    /** MEMORY USAGE key [SAMPLES count] */
    private static void usage(Call call) {
        for (int i = 3; i < call.argc(); i += 2) {
            if (!call.arg(i).is("samples") || i + 1 == call.argc() || call.longArg(i + 1) < 0) {
                throw CommandError.syntax();
            }
        }
        Entry entry = call.db().find(call.arg(2));
        if (entry == null) {
            call.reply().nil();
        } else {
            call.reply().integer(entry.footprint());
        }
    }

    /** MEMORY STATS */
    private void stats(Call call) {
        MemoryReport report = MemoryReport.of(call);
        List<Database> all = call.keyspace().databases();
        List<Database> used =
                all.stream().filter(database -> database.size() > 0).toList();
        long keys = call.keyspace().size();
        ReplyWriter reply = call.reply();
        reply.map(19L + used.size());
        reply.field("peak.allocated").integer(report.peak());
        reply.field("total.allocated").integer(report.used());
        reply.field("startup.allocated").integer(MemoryAccount.STARTUP_BYTES);
        reply.field("replication.backlog").integer(call.memory().account().backlog());
        reply.field("clients.slaves").integer(call.memory().account().replicas());
        reply.field("clients.normal").integer(report.clients());
        reply.field("cluster.links").integer(0);
        reply.field("aof.buffer").integer(new AofInfo(server.aofIfUsed()).bufferBytes());
        reply.field("lua.caches").integer(scripts.scriptBytes());
        reply.field("functions.caches").integer(scripts.libraryBytes());
        for (Database database : used) {
            reply.field("db." + database.index()).map(2);
            reply.field("overhead.hashtable.main").integer(database.account().tableBytes());
            reply.field("overhead.hashtable.expires").integer(database.account().expiryBytes());
        }
        reply.field("overhead.db.hashtable.lut")
                .integer(all.stream()
                        .mapToLong(database -> database.account().tableBytes())
                        .sum());
        reply.field("overhead.db.hashtable.rehashing").integer(report.resizing());
        reply.field("overhead.total").integer(report.overhead());
        reply.field("db.dict.rehashing.count")
                .integer(all.stream()
                        .filter(database -> database.account().resizeBytes() > 0)
                        .count());
        reply.field("keys.count").integer(keys);
        reply.field("keys.bytes-per-key").integer(keys == 0 ? 0 : report.sinceStartup() / keys);
        reply.field("dataset.bytes").integer(report.dataset());
        reply.field("dataset.percentage").doubleValue(report.datasetPercent());
        reply.field("peak.percentage").doubleValue(report.peakPercent());
    }

    /** MEMORY DOCTOR */
    private void doctor(Call call) {
        MemoryReport report = MemoryReport.of(call);
        List<String> findings = new ArrayList<>();
        if (call.memory().isOutOfMemory()) {
            findings.add("Writes are refused: the server is over maxmemory, or its data take half of the JVM's heap. "
                    + "Delete keys, raise the limit, or set maxmemory with a policy that evicts.");
        }
        if (report.peak() > WORTH_A_DIAGNOSIS && report.peak() > report.used() * 3 / 2) {
            findings.add(
                    "The peak was over 150% of the present use, so the heap must have room for more than is held now.");
        }
        if (report.used() > WORTH_A_DIAGNOSIS && report.clients() > report.used() / 2) {
            findings.add("Clients' buffers take most of the memory. CLIENT LIST shows whose they are.");
        }
        if (scripts.scriptCount() > 1000) {
            findings.add("Over 1000 scripts are cached. Pass what varies as arguments, and call SCRIPT FLUSH.");
        }
        call.reply()
                .verbatim(findings.isEmpty() ? "No memory problem was found.\n" : String.join("\n", findings) + "\n");
    }
}
