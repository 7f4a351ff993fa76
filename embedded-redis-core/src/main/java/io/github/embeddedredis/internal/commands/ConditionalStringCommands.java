package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** The commands of Redis 8 that set or delete strings on a condition, and the digest that a condition may name. */
final class ConditionalStringCommands implements Family {
    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "delex" -> ConditionalStringCommands::delex;
            case "digest" -> ConditionalStringCommands::digest;
            case "msetex" -> ConditionalStringCommands::msetex;
            default -> null;
        };
    }

    /** DIGEST key */
    private static void digest(Call call) {
        Entry entry = call.read(1);
        call.reply().bulkOrNil(entry == null ? null : Slice.of(Comparison.digest(entry.string())));
    }

    /** DELEX key [IFEQ value | IFNE value | IFDEQ digest | IFDNE digest] */
    private static void delex(Call call) {
        if (call.argc() != 2 && call.argc() != 4) {
            throw call.arityError();
        }
        Entry entry = call.argc() == 2 ? call.write(1) : call.read(1);
        boolean deletes = entry != null && (call.argc() == 2 || meetsCondition(call, entry));
        if (deletes) {
            call.delete(1);
            call.propagation().deleted(call.db(), call.arg(1), Propagation.Cause.SIDE_EFFECT);
        }
        call.reply().integer(deletes);
    }

    private static boolean meetsCondition(Call call, Entry entry) {
        if (!entry.isString()) {
            throw CommandError.err("Key should be of string type if conditions are specified");
        }
        Comparison comparison = Comparison.of(call.arg(2));
        if (comparison == null) {
            throw CommandError.err("Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE");
        }
        return comparison.holds(entry, call.arg(3));
    }

    /** MSETEX numkeys key value [key value ...] [NX | XX] [EX seconds | PX milliseconds | EXAT time | PXAT time | KEEPTTL] */
    private static void msetex(Call call) {
        long end = 2 + 2 * call.longArg(1, 1, Integer.MAX_VALUE, "invalid numkeys value");
        if (end > call.argc()) {
            throw CommandError.err("wrong number of key-value pairs");
        }
        SetOptions options = SetOptions.ofMsetex(call, (int) end);
        long deadline = options.deadline(call);
        for (int i = 2; i < end && (options.nx() || options.xx()); i += 2) {
            if (!options.allow(call, call.write(i))) {
                call.reply().integer(0);
                return;
            }
        }
        for (int i = 2; i < end; i += 2) {
            if (deadline == Database.NO_EXPIRY) {
                StringCommands.store(call, i, call.write(i), options, deadline);
                StringCommands.rewriteAsPlainSet(call, i, options);
            } else {
                // Unlike SET, it tells of the deadline first.
                call.db().expireAt(StringCommands.update(call, i, call.write(i), call.arg(i + 1)), deadline);
                call.changed(i, KeyEvent.EXPIRE);
                call.changed(i, KeyEvent.SET);
                call.rewrite("SET", i).add(call.arg(i + 1)).add("PXAT").add(deadline);
            }
        }
        call.reply().integer(1);
    }
}
