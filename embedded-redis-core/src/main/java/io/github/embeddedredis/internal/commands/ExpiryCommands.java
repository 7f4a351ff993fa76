package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The commands that set, read and remove a key's expiry. */
final class ExpiryCommands implements Family {
    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "expire" -> call -> expire(call, ExpiryUnit.EX);
            case "pexpire" -> call -> expire(call, ExpiryUnit.PX);
            case "expireat" -> call -> expire(call, ExpiryUnit.EXAT);
            case "pexpireat" -> call -> expire(call, ExpiryUnit.PXAT);
            case "ttl" -> call -> ttl(call, ExpiryUnit.EX);
            case "pttl" -> call -> ttl(call, ExpiryUnit.PX);
            case "expiretime" -> call -> ttl(call, ExpiryUnit.EXAT);
            case "pexpiretime" -> call -> ttl(call, ExpiryUnit.PXAT);
            case "persist" -> ExpiryCommands::persist;
            default -> null;
        };
    }

    /** EXPIRE key seconds [NX | XX | GT | LT], and its three siblings */
    private static void expire(Call call, ExpiryUnit unit) {
        Conditions conditions = Conditions.parse(call);
        long deadline = unit.deadline(call, call.longArg(2));
        Entry entry = call.write(1);
        if (entry == null || !conditions.allow(call.db().deadline(entry), deadline)) {
            call.reply().integer(0);
            return;
        }
        expireAt(call, entry, deadline, 3);
        call.reply().integer(1);
    }

    /** Sets the expiry of the first argument's key, or deletes the key if that time has come. */
    static void expireAt(Call call, Entry entry, long deadline, int conditionsAt) {
        if (deadline <= call.horizon()) {
            call.delete(1);
            call.propagation().deleted(call.db(), call.arg(1), Propagation.Cause.EXPIRY);
        } else {
            call.rewrite("PEXPIREAT", 1).add(deadline).add(call.request(), conditionsAt, call.argc());
            call.db().expireAt(entry, deadline);
            call.changed(1, KeyEvent.EXPIRE);
        }
    }

    /** TTL key, and its three siblings */
    private static void ttl(Call call, ExpiryUnit unit) {
        Entry entry = call.peek(call.arg(1));
        if (entry == null) {
            call.reply().integer(-2);
            return;
        }
        long deadline = call.db().deadline(entry);
        call.reply().integer(deadline == Database.NO_EXPIRY ? -1 : unit.amount(call, deadline));
    }

    /** PERSIST key */
    private static void persist(Call call) {
        Entry entry = call.write(1);
        boolean persisted = entry != null && call.db().persist(entry);
        if (persisted) {
            call.changed(1, KeyEvent.PERSIST);
        }
        call.reply().integer(persisted);
    }

    /** When a new expiry may replace the current one. No expiry counts as later than any. */
    record Conditions(boolean nx, boolean xx, boolean gt, boolean lt) {
        static Conditions parse(Call call) {
            Set<String> given = new HashSet<>();
            for (Slice option : call.args(3)) {
                if (!List.of("nx", "xx", "gt", "lt").contains(option.keyword())) {
                    throw CommandError.err("Unsupported option " + Text.quoted(option));
                }
                given.add(option.keyword());
            }
            if (given.contains("nx") && given.size() > 1) {
                throw CommandError.err("NX and XX, GT or LT options at the same time are not compatible");
            }
            if (given.contains("gt") && given.contains("lt")) {
                throw CommandError.err("GT and LT options at the same time are not compatible");
            }
            return new Conditions(
                    given.contains("nx"), given.contains("xx"), given.contains("gt"), given.contains("lt"));
        }

        /** Reads a single word. One that is no condition sets none. */
        static Conditions of(Slice word) {
            return new Conditions(word.is("nx"), word.is("xx"), word.is("gt"), word.is("lt"));
        }

        boolean any() {
            return nx || xx || gt || lt;
        }

        boolean allow(long current, long wanted) {
            if (current == Database.NO_EXPIRY) {
                return !xx && !gt;
            }
            return !nx && (!gt || wanted > current) && (!lt || wanted < current);
        }
    }
}
