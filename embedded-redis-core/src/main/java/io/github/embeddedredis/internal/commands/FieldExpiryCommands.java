package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.commands.ExpiryCommands.Conditions;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands that set, read and remove the expiry of a hash's fields. Each replies with a number for every field. */
final class FieldExpiryCommands implements Family {

    private static final int NO_FIELD = -2;
    private static final int NO_DEADLINE = -1;
    private static final int REFUSED = 0;
    private static final int DONE = 1;
    private static final int DELETED = 2;

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "hexpire" -> call -> hexpire(call, ExpiryUnit.EX);
            case "hpexpire" -> call -> hexpire(call, ExpiryUnit.PX);
            case "hexpireat" -> call -> hexpire(call, ExpiryUnit.EXAT);
            case "hpexpireat" -> call -> hexpire(call, ExpiryUnit.PXAT);
            case "httl" -> call -> httl(call, ExpiryUnit.EX);
            case "hpttl" -> call -> httl(call, ExpiryUnit.PX);
            case "hexpiretime" -> call -> httl(call, ExpiryUnit.EXAT);
            case "hpexpiretime" -> call -> httl(call, ExpiryUnit.PXAT);
            case "hpersist" -> FieldExpiryCommands::hpersist;
            default -> null;
        };
    }

    /** HEXPIRE key seconds [NX | XX | GT | LT] FIELDS numfields field [field ...], and its three siblings */
    private static void hexpire(Call call, ExpiryUnit unit) {
        Entry entry = HashFields.hashAt(call);
        long deadline = HashFields.deadline(call, unit, 2);
        Conditions conditions = Conditions.of(call.arg(3));
        int first = HashFields.beginFields(
                call, conditions.any() ? 4 : 3, "Parameter `numFields` should be greater than 0");
        ExpiringHash hash = entry == null ? null : call.db().allowFieldExpiry(entry);
        boolean past = deadline <= call.horizon();
        boolean changed = false;
        List<Slice> updated = fieldsToPropagate(call);
        for (int i = first; i < call.argc(); i++) {
            Slice field = call.arg(i);
            // As in Redis, a field that is due but still there can get a new life.
            if (hash == null || hash.get(field) == null) {
                call.reply().integer(NO_FIELD);
            } else if (!conditions.allow(hash.deadline(field), deadline)) {
                call.reply().integer(REFUSED);
            } else {
                if (past) {
                    hash.remove(field);
                    call.rewrite("HDEL", 1).add(field);
                } else {
                    hash.expireAt(field, deadline);
                    note(updated, field);
                }
                changed = true;
                call.effects().countExpiredFields(past ? 1 : 0);
                call.reply().integer(past ? DELETED : DONE);
            }
        }
        if (updated != null && !updated.isEmpty()) {
            HashFields.addFields(
                    call.rewrite("HPEXPIREAT", 1).add(deadline).add(call.request(), 3, first - 2), updated);
        }
        if (hash != null && changed) {
            call.shrunk(1, hash, past ? KeyEvent.HDEL : KeyEvent.HEXPIRE);
        }
    }

    /** HTTL key FIELDS numfields field [field ...], and its three siblings */
    private static void httl(Call call, ExpiryUnit unit) {
        HashValue hash = call.read(1, HashValue.class);
        for (int i = HashFields.beginFields(call, 2, HashFields.BAD_COUNT); i < call.argc(); i++) {
            if (hash == null || !isLive(call, hash, call.arg(i))) {
                call.reply().integer(NO_FIELD);
            } else {
                long deadline = hash.deadline(call.arg(i));
                call.reply()
                        .integer(deadline == HashValue.NO_EXPIRY ? NO_DEADLINE : unit.amountRoundedUp(call, deadline));
            }
        }
    }

    /** HPERSIST key FIELDS numfields field [field ...] */
    private static void hpersist(Call call) {
        HashValue hash = call.write(1, HashValue.class);
        List<Slice> updated = fieldsToPropagate(call);
        boolean changed = false;
        for (int i = HashFields.beginFields(call, 2, HashFields.BAD_COUNT); i < call.argc(); i++) {
            if (hash == null || !isLive(call, hash, call.arg(i))) {
                call.reply().integer(NO_FIELD);
            } else {
                boolean persisted = hash.persist(call.arg(i));
                changed |= persisted;
                if (persisted) {
                    note(updated, call.arg(i));
                }
                call.reply().integer(persisted ? DONE : NO_DEADLINE);
            }
        }
        // A replay finds nothing due, and would give a new life to a field that was passed over here.
        if (updated != null && !updated.isEmpty()) {
            HashFields.addFields(call.rewrite("HPERSIST", 1), updated);
        }
        if (changed) {
            call.changed(1, KeyEvent.HPERSIST);
        }
    }

    private static @Nullable List<Slice> fieldsToPropagate(Call call) {
        return call.propagation().isActive() ? new ArrayList<>() : null;
    }

    private static void note(@Nullable List<Slice> fields, Slice field) {
        if (fields != null) {
            fields.add(field);
        }
    }

    private static boolean isLive(Call call, HashValue hash, Slice field) {
        return hash.get(field) != null && !hash.isDue(field, call.horizon());
    }
}
