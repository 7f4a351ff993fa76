package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.KeyUse;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The commands on keys of any type. */
final class KeyCommands implements Family {
    private static final int SHARED_INTEGERS = 10_000;
    // Redis frees a value of more pieces than this in the background, and counts that.
    private static final int LAZY_PIECES = 64;

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "del" -> call -> count(call, call::delete);
            case "unlink" -> call -> count(call, i -> unlink(call, i));
            case "exists" -> call -> count(call, i -> call.peek(call.arg(i)) != null);
            case "touch" -> call -> count(call, i -> call.read(i) != null);
            case "type" -> KeyCommands::type;
            case "keys" -> KeyCommands::keys;
            case "scan" -> KeyCommands::scan;
            case "randomkey" -> KeyCommands::randomkey;
            case "rename" -> call -> rename(call, true);
            case "renamenx" -> call -> rename(call, false);
            case "move" -> KeyCommands::move;
            case "copy" -> KeyCommands::copy;
            case "object|encoding" -> call -> object(call, entry -> call.reply().bulk(entry.encoding()));
            case "object|idletime" -> call -> object(call, entry -> replyUse(call, entry, false));
            case "object|refcount" -> call -> object(call, entry -> call.reply().integer(refcount(call, entry)));
            case "object|freq" -> call -> object(call, entry -> replyUse(call, entry, true));
            default -> null;
        };
    }

    /** Replies with the number of key arguments that pass a test. */
    private static void count(Call call, IntPredicate test) {
        int count = 0;
        for (int i = 1; i < call.argc(); i++) {
            count += test.test(i) ? 1 : 0;
        }
        call.reply().integer(count);
    }

    /** Any deletion leaves the freeing to the garbage collector, so only the statistics tell this one from DEL. */
    private static boolean unlink(Call call, int keyIndex) {
        Entry entry = call.db().find(call.arg(keyIndex));
        Value value = entry == null ? null : entry.held();
        if (value != null && value.pieces() > LAZY_PIECES) {
            call.effects().countLazilyFreed(1);
        }
        return call.delete(keyIndex);
    }

    /** TYPE key */
    private static void type(Call call) {
        Entry entry = call.peek(call.arg(1));
        call.reply().status(entry == null ? "none" : entry.type());
    }

    /** KEYS pattern */
    private static void keys(Call call) {
        // Entries and not views of their keys, which would take half as much heap again as small keys do.
        List<Entry> matches = new ArrayList<>();
        for (Entry entry : call.db().entries()) {
            if (Glob.selects(call.arg(1), entry.key()) && !call.db().isDue(entry)) {
                matches.add(entry);
            }
        }
        call.reply().array(matches.size());
        matches.forEach(entry -> call.reply().bulk(entry.key()));
    }

    /** SCAN cursor [MATCH pattern] [COUNT count] [TYPE type] */
    private static void scan(Call call) {
        Scan scan = new Scan(call, 1);
        call.propagation().needsNoTransaction();
        List<Entry> matches = new ArrayList<>();
        scan.walk(
                2,
                cursor -> call.db().scan(cursor, entry -> {
                    if (scan.visit(entry.key())) {
                        matches.add(entry);
                    }
                }));
        for (Entry entry : matches) {
            if (call.db().expireIfDue(entry)) {
                continue;
            }
            if (scan.filtersByType()) {
                // Redis counts a keyspace hit for each key whose type it checks.
                call.peek(entry.key());
            }
            if (scan.wantsType(entry.type())) {
                scan.add(entry.key());
            }
        }
        scan.reply(true);
    }

    /** RANDOMKEY */
    private static void randomkey(Call call) {
        call.propagation().needsNoTransaction();
        Entry entry = call.db().random();
        call.reply().bulkOrNil(entry == null ? null : entry.key());
    }

    /** RENAME key newkey, and RENAMENX */
    private static void rename(Call call, boolean replace) {
        Entry entry = call.write(1);
        if (entry == null) {
            throw CommandError.noSuchKey();
        }
        boolean renamed =
                !call.arg(1).equals(call.arg(2)) && transfer(call, entry, call.db(), call.arg(2), replace, false);
        if (renamed) {
            call.changed(1, KeyEvent.RENAME_FROM);
            call.changed(2, KeyEvent.RENAME_TO);
        }
        if (replace) {
            call.reply().ok();
        } else {
            call.reply().integer(renamed);
        }
    }

    /** MOVE key db */
    private static void move(Call call) {
        ClusterCommands.refuseInCluster(call, "MOVE is not allowed in cluster mode");
        Database target = call.keyspace().database(call.intArg(2));
        if (target == call.db()) {
            throw sameObject();
        }
        Entry entry = call.write(1);
        boolean moved = entry != null && transfer(call, entry, target, call.arg(1), false, false);
        if (moved) {
            call.changed(1, KeyEvent.MOVE_FROM);
            call.effects().changed(target, call.arg(1), KeyEvent.MOVE_TO);
        }
        call.reply().integer(moved);
    }

    /** COPY source destination [DB db] [REPLACE] */
    private static void copy(Call call) {
        Database target = call.db();
        boolean replace = false;
        for (int i = 3; i < call.argc(); i++) {
            if (call.arg(i).is("replace")) {
                replace = true;
            } else if (call.arg(i).is("db") && i + 1 < call.argc()) {
                target = call.keyspace().database(call.intArg(++i));
            } else {
                throw CommandError.syntax();
            }
        }
        if (target == call.db() && call.arg(1).equals(call.arg(2))) {
            throw sameObject();
        }
        Entry entry = call.read(1);
        boolean copied = entry != null && transfer(call, entry, target, call.arg(2), replace, true);
        if (copied) {
            call.effects().changed(target, call.arg(2), KeyEvent.COPY_TO);
        }
        call.reply().integer(copied);
    }

    /** Returns false if the new key is taken and may not be replaced. */
    private static boolean transfer(Call call, Entry entry, Database target, Slice key, boolean replace, boolean copy) {
        if (call.write(target, key) != null && !replace) {
            return false;
        }
        if (copy && entry.isString()) {
            call.heap().reserveArray(entry.footprint(), entry.footprint());
        } else if (copy) {
            call.heap().reserve(entry.footprint());
        }
        target.receive(key, call.db(), entry, copy);
        return true;
    }

    private static CommandError sameObject() {
        return CommandError.err("source and destination objects are the same");
    }

    /** OBJECT subcommand key */
    private static void object(Call call, Consumer<Entry> describe) {
        Entry entry = call.peekQuietly(call.arg(2));
        if (entry == null) {
            call.reply().nil();
        } else {
            describe.accept(entry);
        }
    }

    /** Nothing is shared here, but clients can see that Redis shares its small integers, unless it tracks their use. */
    private static long refcount(Call call, Entry entry) {
        if (call.memory().maxmemory() != 0 && call.keyspace().use().policy().followsUse()) {
            return 1;
        }
        long number = entry.encoding().equals("int") ? Numbers.parse(entry.string()) : -1;
        return number >= 0 && number < SHARED_INTEGERS ? Integer.MAX_VALUE : 1;
    }

    /** A key records either how often it was used or when, as the policy needs. */
    private static void replyUse(Call call, Entry entry, boolean frequency) {
        KeyUse use = call.keyspace().use();
        if (frequency != use.policy().isLfu()) {
            throw CommandError.err("An LFU maxmemory policy is "
                    + (frequency ? "not selected, access frequency" : "selected, idle time")
                    + " not tracked. Please note that when switching between policies at runtime LRU and LFU data "
                    + "will take some time to adjust.");
        }
        call.reply().integer(frequency ? use.frequency(entry) : use.idleSeconds(entry));
    }
}
