package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.LongDouble;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.Packing;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The commands on hashes. They treat a field that is due, but not yet removed, as Redis does: one that asks for its value
 * removes it, a listing leaves it out, and {@code HLEN}, {@code HSET} and {@code HDEL} still count it.
 */
final class HashCommands implements Family {
    private final Packing packing;

    HashCommands(Packing packing) {
        this.packing = packing;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "hset" -> call -> call.reply().integer(hset(call));
            case "hmset" -> this::hmset;
            case "hsetnx" -> this::hsetnx;
            case "hincrby" -> this::hincrby;
            case "hincrbyfloat" -> this::hincrbyfloat;
            case "hdel" -> HashCommands::hdel;
            case "hget" -> call -> call.reply().bulkOrNil(readField(call));
            case "hexists" -> call -> call.reply().integer(readField(call) != null);
            case "hstrlen" -> HashCommands::hstrlen;
            case "hmget" -> HashCommands::hmget;
            case "hlen" -> call -> call.reply().integer(readOrEmpty(call).size());
            case "hgetall" -> call -> list(call, true, true);
            case "hkeys" -> call -> list(call, true, false);
            case "hvals" -> call -> list(call, false, true);
            case "hrandfield" -> HashCommands::hrandfield;
            case "hscan" -> HashCommands::hscan;
            default -> null;
        };
    }

    /** HSET key field value [field value ...]; returns how many fields are new. */
    private int hset(Call call) {
        if (call.argc() % 2 != 0) {
            throw call.arityError();
        }
        return hset(call, call.write(1, HashValue.class));
    }

    private int hset(Call call, @Nullable HashValue existing) {
        HashValue hash = orCreate(call, existing);
        hash.expect(call.argc() / 2 - 1);
        int added = 0;
        for (int i = 2; i < call.argc(); i += 2) {
            added += hash.put(call.arg(i), call.arg(i + 1)) ? 1 : 0;
        }
        call.changed(1, KeyEvent.HSET);
        return added;
    }

    /** HMSET key field value [field value ...] */
    private void hmset(Call call) {
        hset(call);
        call.reply().ok();
    }

    /** HSETNX key field value */
    private void hsetnx(Call call) {
        HashValue hash = call.write(1, HashValue.class);
        call.reply().integer(field(call, hash) == null ? hset(call, hash) : 0);
    }

    /** HINCRBY key field increment */
    private void hincrby(Call call) {
        long increment = call.longArg(3);
        HashValue hash = call.write(1, HashValue.class);
        Slice old = field(call, hash);
        long sum = Numbers.addExact(old == null ? 0 : Numbers.parse(old, "hash value is not an integer"), increment);
        orCreate(call, hash).update(call.arg(2), Slice.of(sum));
        call.changed(1, KeyEvent.HINCRBY);
        call.reply().integer(sum);
    }

    /** HINCRBYFLOAT key field increment */
    private void hincrbyfloat(Call call) {
        LongDouble increment = LongDouble.parse(call.arg(3), Doubles.NOT_A_FLOAT);
        if (increment.isInfinite()) {
            throw CommandError.err("value is NaN or Infinity");
        }
        HashValue hash = call.write(1, HashValue.class);
        Slice old = field(call, hash);
        Slice sum =
                increment.plus(old == null ? LongDouble.zero() : LongDouble.parse(old, "hash value is not a float"));
        HashValue updated = orCreate(call, hash);
        updated.update(call.arg(2), sum);
        call.rewrite("HSET", 1).add(call.arg(2)).add(sum);
        long deadline = updated.deadline(call.arg(2));
        if (deadline != HashValue.NO_EXPIRY) {
            HashFields.addFields(call.rewrite("HPEXPIREAT", 1).add(deadline), List.of(call.arg(2)));
        }
        call.changed(1, KeyEvent.HINCRBYFLOAT);
        call.reply().bulk(sum);
    }

    /** HDEL key field [field ...] */
    private static void hdel(Call call) {
        HashValue hash = call.write(1, HashValue.class);
        int removed = 0;
        for (int i = 2; hash != null && i < call.argc(); i++) {
            removed += hash.remove(call.arg(i)) ? 1 : 0;
        }
        if (hash != null && removed > 0) {
            call.shrunk(1, hash, KeyEvent.HDEL);
        }
        call.reply().integer(removed);
    }

    /** HSTRLEN key field */
    private static void hstrlen(Call call) {
        Slice value = readField(call);
        call.reply().integer(value == null ? 0 : value.length());
    }

    /** HMGET key field [field ...] */
    private static void hmget(Call call) {
        HashValue hash = call.read(1, HashValue.class);
        call.reply().array(call.argc() - 2L);
        int expired = 0;
        for (int i = 2; i < call.argc(); i++) {
            boolean due = hash != null && hash.isDue(call.arg(i), call.horizon());
            if (hash != null && due && !call.keyspace().isHeld()) {
                call.db().expireField(call.arg(1), hash, call.arg(i));
                expired++;
            }
            call.reply().bulkOrNil(hash == null || due ? null : hash.get(call.arg(i)));
        }
        if (hash != null) {
            call.db().fieldsExpired(call.arg(1), hash, expired);
        }
    }

    /** HGETALL key, HKEYS and HVALS */
    private void list(Call call, boolean fields, boolean values) {
        HashValue hash = readOrEmpty(call);
        List<HashValue.Pair> live = hash.earliestDeadline() < call.horizon() ? livePairs(call, hash) : null;
        int size = live != null ? live.size() : hash.size();
        if (fields && values) {
            call.reply().map(size);
        } else {
            call.reply().array(size);
        }
        Consumer<HashValue.Pair> writer = pair -> replyPair(call.reply(), pair, fields, values);
        if (live != null) {
            live.forEach(writer);
        } else {
            hash.forEach(writer);
        }
    }

    private static List<HashValue.Pair> livePairs(Call call, HashValue hash) {
        call.heap().reserveViews(3L * hash.size());
        long now = call.horizon();
        List<HashValue.Pair> live = new ArrayList<>();
        hash.forEach(pair -> {
            if (!hash.isDue(pair.field(), now)) {
                live.add(pair);
            }
        });
        return live;
    }

    /** HRANDFIELD key [count [WITHVALUES]] */
    private static void hrandfield(Call call) {
        RandomCount count = call.argc() == 2 ? null : RandomCount.parse(call, "withvalues");
        HashValue hash = call.read(1, HashValue.class);
        if (hash instanceof ExpiringHash expiring && !call.keyspace().isHeld()) {
            call.db().expireFields(call.arg(1), expiring, call.horizon(), Integer.MAX_VALUE);
        }
        if (count == null) {
            call.reply()
                    .bulkOrNil(
                            hash == null || hash.isEmpty()
                                    ? null
                                    : hash.random().field());
        } else if (hash == null || hash.isEmpty()) {
            call.reply().array(0);
        } else {
            count.reply(
                    call,
                    hash.size(),
                    hash::sample,
                    hash::random,
                    pair -> replyPair(call.reply(), pair, true, count.withValues()));
        }
    }

    /** HSCAN key cursor [MATCH pattern] [COUNT count] [NOVALUES] */
    private static void hscan(Call call) {
        Scan scan = new Scan(call, 2);
        HashValue hash = call.read(1, HashValue.class);
        if (hash != null) {
            scan.walk(
                    3,
                    cursor -> hash.scan(cursor, pair -> {
                        if (hash.isDue(pair.field(), call.horizon())) {
                            scan.skip();
                        } else {
                            scan.offer(pair.field(), pair.value());
                        }
                    }));
        }
        scan.reply(hash != null);
    }

    private static void replyPair(ReplyWriter reply, HashValue.Pair pair, boolean field, boolean value) {
        if (field) {
            reply.bulk(pair.field());
        }
        if (value) {
            reply.bulk(pair.value());
        }
    }

    /** A hash is empty when the command has found its last field expired, and the key is then gone. */
    private HashValue orCreate(Call call, @Nullable HashValue hash) {
        return hash != null && !hash.isEmpty() ? hash : call.create(1, new HashValue(packing));
    }

    private HashValue readOrEmpty(Call call) {
        HashValue hash = call.read(1, HashValue.class);
        return hash != null ? hash : new HashValue(packing);
    }

    private static @Nullable Slice readField(Call call) {
        return field(call, call.read(1, HashValue.class));
    }

    private static @Nullable Slice field(Call call, @Nullable HashValue hash) {
        return hash == null ? null : call.db().findField(call.arg(1), hash, call.arg(2));
    }
}
