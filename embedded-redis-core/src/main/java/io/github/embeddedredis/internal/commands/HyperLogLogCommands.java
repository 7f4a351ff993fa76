package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HyperLogLog;
import io.github.embeddedredis.internal.value.HyperLogLogSelfTest;
import io.github.embeddedredis.internal.value.Registers;
import org.jspecify.annotations.Nullable;

/** The commands on HyperLogLogs, which are strings to every other command. */
final class HyperLogLogCommands implements Family {
    private final Setting maxSparseLength;

    HyperLogLogCommands(Config config) {
        maxSparseLength = config.setting("hll-sparse-max-bytes");
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "pfadd" -> this::pfadd;
            case "pfcount" -> this::pfcount;
            case "pfmerge" -> this::pfmerge;
            case "pfdebug" -> this::pfdebug;
            case "pfselftest" -> this::pfselftest;
            default -> null;
        };
    }

    /** PFADD key [element ...] */
    private void pfadd(Call call) {
        Entry entry = call.write(1);
        HyperLogLog counter = orCreate(call, entry);
        int changes = entry == null ? 1 : 0;
        for (int i = 2; i < call.argc(); i++) {
            changes += counter.add(call.arg(i)) ? 1 : 0;
        }
        if (changes > 0) {
            counter.markStale();
            call.changed(1, KeyEvent.PFADD);
            call.effects().count(changes - 1L);
        }
        call.reply().integer(changes > 0);
    }

    /** PFCOUNT key [key ...] */
    private void pfcount(Call call) {
        if (call.argc() > 2) {
            Registers union = new Registers();
            unite(call, union);
            call.reply().integer(union.estimate());
            return;
        }
        Entry entry = call.read(1);
        HyperLogLog counter = entry == null ? null : open(call, entry);
        if (counter != null && counter.isStale()) {
            // The count is cached in the string, which makes this read a write.
            call.writeAfterRead(1);
            call.reply().integer(counter.count());
            call.effects().changedSilently(call.db(), call.arg(1));
            call.propagation().changedAnyway(call.db(), call.command(), call.request());
        } else {
            call.reply().integer(counter == null ? 0 : counter.count());
        }
    }

    /** PFMERGE destination [source ...] */
    private void pfmerge(Call call) {
        Registers union = new Registers();
        boolean dense = unite(call, union);
        HyperLogLog counter = orCreate(call, call.write(1));
        if (dense) {
            counter.makeDense();
        }
        counter.addAll(union);
        counter.markStale();
        call.changed(1, KeyEvent.PFADD);
        call.reply().ok();
    }

    /** Adds all the command's keys to a union, and tells whether any of them is dense. */
    private static boolean unite(Call call, Registers union) {
        boolean dense = false;
        for (int i = 1; i < call.argc(); i++) {
            Entry entry = call.read(i);
            if (entry != null) {
                Slice string = entry.string();
                HyperLogLog.check(string);
                HyperLogLog.mergeInto(union, string);
                dense |= HyperLogLog.isDense(string);
            }
        }
        return dense;
    }

    /** PFDEBUG GETREG | DECODE | ENCODING | TODENSE key */
    private void pfdebug(Call call) {
        Entry entry = call.write(2);
        if (entry == null) {
            throw CommandError.err("The specified key does not exist");
        }
        HyperLogLog counter = open(call, entry);
        ReplyWriter reply = call.reply();
        switch (call.arg(1).keyword()) {
            case "encoding" -> reply.status(counter.isDense() ? "dense" : "sparse");
            case "decode" -> reply.bulk(counter.describeRuns());
            case "todense" -> reply.integer(makeDense(call, counter));
            case "getreg" -> {
                makeDense(call, counter);
                Registers registers = counter.registers();
                reply.array(Registers.COUNT);
                for (int index = 0; index < Registers.COUNT; index++) {
                    reply.integer(registers.get(index));
                }
            }
            default -> throw CommandError.err("Unknown PFDEBUG subcommand '" + call.arg(1) + "'");
        }
    }

    /** Redis counts the change of form, but neither announces it nor lets it trip {@code WATCH}. */
    private static boolean makeDense(Call call, HyperLogLog counter) {
        boolean converted = counter.makeDense();
        call.effects().count(converted ? 1 : 0);
        return converted;
    }

    /** PFSELFTEST */
    private void pfselftest(Call call) {
        HyperLogLogSelfTest.run(maxSparseLength.number());
        call.reply().ok();
    }

    private HyperLogLog orCreate(Call call, @Nullable Entry entry) {
        return entry != null
                ? open(call, entry)
                : new HyperLogLog(call.create(1, HyperLogLog.empty()), maxSparseLength.number());
    }

    private HyperLogLog open(Call call, Entry entry) {
        HyperLogLog.check(entry.string());
        return new HyperLogLog(call.db().editableString(entry), maxSparseLength.number());
    }
}
