package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.LongDouble;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.Packing;
import org.jspecify.annotations.Nullable;

/** The commands on hashes. */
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
        HashValue hash = orCreate(call, call.write(1, HashValue.class));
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
        boolean free = field(call.write(1, HashValue.class), call.arg(2)) == null;
        call.reply().integer(free ? hset(call) : 0);
    }

    /** HINCRBY key field increment */
    private void hincrby(Call call) {
        long increment = call.longArg(3);
        HashValue hash = call.write(1, HashValue.class);
        Slice old = field(hash, call.arg(2));
        long sum = Numbers.addExact(old == null ? 0 : Numbers.parse(old, "hash value is not an integer"), increment);
        orCreate(call, hash).put(call.arg(2), Slice.of(sum));
        call.changed(1, KeyEvent.HINCRBY);
        call.reply().integer(sum);
    }

    /** HINCRBYFLOAT key field increment */
    private void hincrbyfloat(Call call) {
        LongDouble increment = LongDouble.parse(call.arg(3), "value is not a valid float");
        if (increment.isInfinite()) {
            throw CommandError.err("value is NaN or Infinity");
        }
        HashValue hash = call.write(1, HashValue.class);
        Slice old = field(hash, call.arg(2));
        Slice sum =
                increment.plus(old == null ? LongDouble.zero() : LongDouble.parse(old, "hash value is not a float"));
        orCreate(call, hash).put(call.arg(2), sum);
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
        for (int i = 2; i < call.argc(); i++) {
            call.reply().bulkOrNil(field(hash, call.arg(i)));
        }
    }

    /** HGETALL key, HKEYS and HVALS */
    private void list(Call call, boolean fields, boolean values) {
        HashValue hash = readOrEmpty(call);
        if (fields && values) {
            call.reply().map(hash.size());
        } else {
            call.reply().array(hash.size());
        }
        hash.forEach(pair -> replyPair(call.reply(), pair, fields, values));
    }

    /** HRANDFIELD key [count [WITHVALUES]] */
    private static void hrandfield(Call call) {
        RandomCount count = call.argc() == 2 ? null : RandomCount.parse(call, "withvalues");
        HashValue hash = call.read(1, HashValue.class);
        if (count == null) {
            call.reply().bulkOrNil(hash == null ? null : hash.random().field());
        } else if (hash == null) {
            call.reply().array(0);
        } else {
            count.reply(
                    call.reply(),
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
            scan.walk(3, cursor -> hash.scan(cursor, pair -> scan.offer(pair.field(), pair.value())));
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

    private HashValue orCreate(Call call, @Nullable HashValue hash) {
        return hash != null ? hash : call.create(1, new HashValue(packing));
    }

    private HashValue readOrEmpty(Call call) {
        HashValue hash = call.read(1, HashValue.class);
        return hash != null ? hash : new HashValue(packing);
    }

    private static @Nullable Slice readField(Call call) {
        return field(call.read(1, HashValue.class), call.arg(2));
    }

    private static @Nullable Slice field(@Nullable HashValue hash, Slice field) {
        return hash == null ? null : hash.get(field);
    }
}
