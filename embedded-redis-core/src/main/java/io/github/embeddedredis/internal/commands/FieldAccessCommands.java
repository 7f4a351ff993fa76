package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.Packing;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The commands of Redis 8 that read or write a hash's fields and set their lives in the same step. Each is propagated as
 * the commands of Redis 7.4 that have its effect.
 */
final class FieldAccessCommands implements Family {
    private final Packing packing;

    FieldAccessCommands(Packing packing) {
        this.packing = packing;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "hgetdel" -> FieldAccessCommands::hgetdel;
            case "hgetex" -> FieldAccessCommands::hgetex;
            case "hsetex" -> this::hsetex;
            default -> null;
        };
    }

    /** HGETDEL key FIELDS numfields field [field ...] */
    private static void hgetdel(Call call) {
        Entry entry = HashFields.hashAt(call);
        List<Slice> fields = call.args(HashFields.beginFields(call, 2, HashFields.BAD_COUNT));
        take(call, withoutDue(call, entry, fields), fields);
    }

    /** HGETEX key [EX seconds | PX milliseconds | EXAT time | PXAT time | PERSIST] FIELDS numfields field [field ...] */
    private static void hgetex(Call call) {
        Entry found = HashFields.hashAt(call);
        FieldOptions options = FieldOptions.ofHgetex(call);
        boolean persists = options.ttlWord();
        List<Slice> fields = call.args(options.first(), options.end());
        call.reply().array(fields.size());
        Entry entry = withoutDue(call, found, fields);
        if (entry != null && (persists || options.hasDeadline())) {
            // Redis changes the encoding even if no field gets a deadline.
            call.db().allowFieldExpiry(entry);
        }
        if (options.hasDeadline() && options.deadline() <= call.horizon()) {
            call.effects().countExpiredFields(take(call, entry, fields));
            return;
        }
        List<Slice> changed = new ArrayList<>();
        for (Slice field : fields) {
            Slice value = value(call, entry, field);
            call.reply().bulkOrNil(value);
            if (entry != null
                    && value != null
                    && (persists ? entry.as(HashValue.class).persist(field) : options.hasDeadline())) {
                changed.add(field);
            }
        }
        if (entry == null || changed.isEmpty()) {
            return;
        }
        if (persists) {
            HashFields.addFields(call.rewrite("HPERSIST", 1), changed);
            call.changed(1, KeyEvent.HPERSIST);
        } else {
            expireAt(call, entry, changed, options.deadline());
        }
    }

    /** Replies with the fields' values and deletes them. Returns how many there were. */
    private static int take(Call call, @Nullable Entry entry, List<Slice> fields) {
        List<Slice> taken = new ArrayList<>();
        for (Slice field : fields) {
            Slice value = value(call, entry, field);
            call.reply().bulkOrNil(value);
            if (entry != null && value != null) {
                entry.as(HashValue.class).remove(field);
                taken.add(field);
            }
        }
        if (entry != null && !taken.isEmpty()) {
            taken.forEach(call.rewrite("HDEL", 1)::add);
            call.shrunk(1, entry.as(HashValue.class), KeyEvent.HDEL);
        }
        return taken.size();
    }

    /**
     * HSETEX key [FNX | FXX] [EX seconds | PX milliseconds | EXAT time | PXAT time | KEEPTTL] FIELDS numfields field value
     * [field value ...]
     */
    private void hsetex(Call call) {
        FieldOptions options = FieldOptions.ofHsetex(call);
        List<Slice> fields = new ArrayList<>();
        for (int i = options.first(); i < options.end(); i += 2) {
            fields.add(call.arg(i));
        }
        Entry found = withoutDue(call, HashFields.hashAt(call), fields);
        if (!fields.stream().allMatch(field -> options.allow(value(call, found, field) != null))) {
            call.reply().integer(0);
            return;
        }
        Entry entry = found != null ? found : call.db().add(call.arg(1), new HashValue(packing));
        HashValue hash = options.hasDeadline() ? call.db().allowFieldExpiry(entry) : entry.as(HashValue.class);
        write(call, hash, options);
        if (options.hasDeadline() && options.deadline() <= call.horizon()) {
            int before = hash.size();
            fields.forEach(hash::remove);
            call.effects().countExpiredFields(before - hash.size());
            fields.forEach(call.rewrite("HDEL", 1)::add);
            call.shrunk(1, hash, KeyEvent.HDEL);
        } else if (options.hasDeadline()) {
            expireAt(call, entry, fields, options.deadline());
        }
        call.reply().integer(1);
    }

    private static void write(Call call, HashValue hash, FieldOptions options) {
        call.rewrite("HSET", 1).add(call.request(), options.first(), options.end());
        hash.expect((options.end() - options.first()) / 2);
        for (int i = options.first(); i < options.end(); i += 2) {
            Slice field = call.arg(i);
            if (options.ttlWord()
                    && hash.deadline(field) != HashValue.NO_EXPIRY
                    && !hash.isDue(field, call.horizon())) {
                hash.update(field, call.arg(i + 1));
                HashFields.addFields(call.rewrite("HPEXPIREAT", 1).add(hash.deadline(field)), List.of(field));
            } else {
                hash.put(field, call.arg(i + 1));
            }
        }
        call.changed(1, KeyEvent.HSET);
    }

    private static void expireAt(Call call, Entry entry, List<Slice> fields, long deadline) {
        ExpiringHash hash = call.db().allowFieldExpiry(entry);
        fields.forEach(field -> hash.expireAt(field, deadline));
        HashFields.addFields(call.rewrite("HPEXPIREAT", 1).add(deadline), fields);
        call.changed(1, KeyEvent.HEXPIRE);
    }

    /** Removes those of the fields whose time is over, and returns null if the key has gone with them. */
    private static @Nullable Entry withoutDue(Call call, @Nullable Entry entry, List<Slice> fields) {
        if (entry == null || call.keyspace().isHeld()) {
            return entry;
        }
        HashValue hash = entry.as(HashValue.class);
        int before = hash.size();
        for (Slice field : fields) {
            if (hash.isDue(field, call.horizon())) {
                call.db().expireField(call.arg(1), hash, field);
            }
        }
        call.db().fieldsExpired(call.arg(1), hash, before - hash.size());
        return hash.isEmpty() ? null : entry;
    }

    private static @Nullable Slice value(Call call, @Nullable Entry entry, Slice field) {
        return entry == null ? null : call.db().findField(call.arg(1), entry.as(HashValue.class), field);
    }
}
