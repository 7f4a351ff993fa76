package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.script.ScriptRules;
import io.github.embeddedredis.internal.struct.ChunkedList;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ListPacking;
import io.github.embeddedredis.internal.value.ListValue;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The subcommands of {@code DEBUG} that mean something outside Redis's C code. */
final class DebugCommand implements Family {
    private static final Pattern MEMORY = Pattern.compile("0*(\\d{0,10})([kmg]?)(b?)");
    private static final long MAX_PACKED_THRESHOLD = (1L << 32) - (1 << 20);

    private final ServerControl server;
    private final ListPacking listPacking;
    private final ScriptRules scriptRules;

    private final Config config;

    DebugCommand(Config config, ServerControl server, ListPacking listPacking, ScriptRules scriptRules) {
        this.scriptRules = scriptRules;
        this.config = config;
        this.listPacking = listPacking;
        this.server = server;
    }

    @Override
    public Handler link(String name) {
        return this::debug;
    }

    private void debug(Call call) {
        if (call.arg(1).is("reload")) {
            SaveCommands.reload(call, server.persistence());
            return;
        }
        if (call.arg(1).is("replicate") && call.argc() > 2) {
            ok(call, () -> call.propagation().tellReplicas(call.db(), call.request(), 2));
            return;
        }
        if (call.arg(1).is("digest-value")) {
            call.reply().array(call.argc() - 2L);
            call.args(2)
                    .forEach(key -> call.reply()
                            .status(Digest.ofValue(call.db(), call.db().find(key))));
            return;
        }
        switch (call.arg(1).keyword() + "/" + (call.argc() - 2)) {
            case "help/0" ->
                Help.reply(
                        call,
                        List.of(
                                "aof-flush-sleep",
                                "change-repl-id",
                                "config-rewrite-force-all",
                                "digest",
                                "digest-value",
                                "help",
                                "loadaof",
                                "log",
                                "object",
                                "pause-cron",
                                "populate",
                                "protocol",
                                "quicklist-packed-threshold",
                                "replicate",
                                "replybuffer",
                                "reload",
                                "set-active-expire",
                                "set-disable-deny-scripts",
                                "sleep"));
            case "protocol/1" -> protocol(call.reply(), call.arg(2).keyword());
            case "digest/0" -> call.reply().status(Digest.ofKeyspace(call.keyspace()));
            case "config-rewrite-force-all/0" -> ConfigCommands.rewrite(call, config, server, true);
            case "change-repl-id/0" ->
                ok(call, () -> server.replication().history().forget());
            case "loadaof/0" -> AofCommands.load(call, server);
            case "aof-flush-sleep/1" -> ok(call, () -> server.aof().appender().setSleep(Numbers.parse(call.arg(2), 0)));
            case "populate/1", "populate/2", "populate/3" -> populate(call);
            case "object/1" -> object(call);
            case "quicklist-packed-threshold/1" -> ok(call, () -> listPacking.setLoneLength(threshold(call.arg(2))));
            case "sleep/1" -> ok(call, () -> server.stall((long) (Doubles.parse(call.arg(2)) * 1e9)));
            case "set-active-expire/1" -> ok(call, () -> server.setActiveExpiry(Numbers.parse(call.arg(2), 0) != 0));
            case "set-disable-deny-scripts/1" ->
                ok(call, () -> scriptRules.setLenient(Numbers.parse(call.arg(2), 0) != 0));
            case "pause-cron/1" -> ok(call, () -> server.setCronPaused(Numbers.parse(call.arg(2), 0) != 0));
            case "replybuffer/2" -> {
                if (!call.arg(2).is("resizing")) {
                    throw Help.badSubcommand(call);
                }
                ok(call, () -> server.setBufferTrimming(Numbers.parse(call.arg(3), 0) != 0));
            }
            case "log/1" ->
                ok(call, () -> server.log().warning("DEBUG LOG: " + call.arg(2).utf8()));
            default -> throw Help.badSubcommand(call);
        }
    }

    /** DEBUG POPULATE count [prefix [size]]. Keys that exist stay. */
    private static void populate(Call call) {
        long count = call.longArg(2, 0, Long.MAX_VALUE, "value is out of range, must be positive");
        String prefix = call.argc() > 3 ? call.arg(3).toString() : "key";
        long size =
                call.argc() > 4 ? call.longArg(4, 0, Integer.MAX_VALUE, "value is out of range, must be positive") : 0;
        call.refuseIfLoading();
        for (long i = 0; i < count; i++) {
            Slice key = Slice.of(prefix + ":" + i);
            if (call.memory().isHeapSpent()) {
                throw MemoryLimits.refusal();
            }
            if (call.db().find(key) == null) {
                call.memory().heap().reserve(2 * size);
                byte[] value = Slice.of("value:" + i).toBytes();
                Slice string = Slice.of(size == 0 ? value : Arrays.copyOf(value, (int) size));
                call.db().add(key, string);
                call.rewrite("SET").add(key).add(string);
                call.effects().changedSilently(call.db(), key);
            }
        }
        call.reply().ok();
    }

    private static void ok(Call call, Runnable action) {
        action.run();
        call.reply().ok();
    }

    /** DEBUG OBJECT key: those of Redis's fields that have a true value here. It is no use of the key. */
    private static void object(Call call) {
        Entry entry = call.db().findEvenIfDue(call.arg(2));
        if (entry == null) {
            throw CommandError.noSuchKey();
        }
        long idle = call.keyspace().use().idleSeconds(entry);
        // Redis's clock of last use counts seconds in 24 bits.
        long lru = (call.now() / 1000 - idle) & 0xFFFFFF;
        String fields = "Value encoding:" + entry.encoding() + " lru:" + lru + " lru_seconds_idle:" + idle;
        ChunkedList list = entry.is(ListValue.class) ? entry.as(ListValue.class).chunks() : null;
        if (list != null) {
            fields += String.format(
                    Locale.ROOT,
                    " ql_nodes:%d ql_avg_node:%.2f ql_listpack_max:%d ql_compressed:0",
                    list.chunkCount(),
                    (double) list.size() / list.chunkCount(),
                    list.limits().fill());
        }
        call.reply().status(fields);
    }

    /** Reads a size such as {@code 5b}, {@code 1k} (1000) or {@code 1kb} (1024). */
    private static long threshold(Slice argument) {
        Matcher size = MEMORY.matcher(argument.keyword());
        if (size.matches()) {
            int power = size.group(2).isEmpty() ? 0 : "kmg".indexOf(size.group(2)) + 1;
            double bytes =
                    Long.parseLong("0" + size.group(1)) * Math.pow(size.group(3).isEmpty() ? 1000 : 1024, power);
            if (bytes <= MAX_PACKED_THRESHOLD) {
                return (long) bytes;
            }
        }
        throw CommandError.err("argument must be a memory value bigger than 1 and smaller than 4gb");
    }

    /** DEBUG PROTOCOL type: Redis's fixed sample of each kind of reply, on which clients test their parsers. */
    private static void protocol(ReplyWriter reply, String type) {
        switch (type) {
            case "string" -> reply.bulk("Hello World");
            case "integer" -> reply.integer(12345);
            case "double" -> reply.doubleValue(3141 / 1000.0);
            case "bignum" -> reply.bigNumber("1234567999999999999999999999999999999");
            case "null" -> reply.nil();
            case "true", "false" -> reply.bool(type.equals("true"));
            case "verbatim" -> reply.verbatim("This is a verbatim\nstring");
            case "array", "set", "map" -> aggregate(reply, type);
            case "attrib" -> attribute(reply);
            case "push" -> push(reply);
            default ->
                throw CommandError.err("Wrong protocol type name. Please use one of the following: "
                        + "string|integer|double|bignum|null|array|set|map|attrib|push|verbatim|true|false");
        }
    }

    private static void aggregate(ReplyWriter reply, String type) {
        switch (type) {
            case "map" -> reply.map(3);
            case "set" -> reply.set(3);
            default -> reply.array(3);
        }
        for (int i = 0; i < 3; i++) {
            reply.integer(i);
            if (type.equals("map")) {
                reply.bool(i == 1);
            }
        }
    }

    private static void attribute(ReplyWriter reply) {
        if (reply.isResp3()) {
            reply.attributes(1);
            reply.field("key-popularity").array(2);
            reply.field("key:123").integer(90);
        }
        reply.bulk("Some real reply following the attribute");
    }

    private static void push(ReplyWriter reply) {
        if (!reply.isResp3()) {
            throw CommandError.err("RESP2 is not supported by this command");
        }
        reply.bulk("Some real reply following the push reply");
        reply.push(2);
        reply.field("server-cpu-usage").integer(42);
    }
}
