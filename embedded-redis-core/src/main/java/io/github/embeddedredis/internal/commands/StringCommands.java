package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.LongDouble;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StringValue;
import org.jspecify.annotations.Nullable;

/** The commands on strings and counters. */
final class StringCommands implements Family {
    private static final Slice PXAT = Slice.of("PXAT");

    private final Strings strings;
    // A counter's digits on their way into its key. Not allocating them makes a pipelined INCR about 6% faster.
    private final Slice digits = Slice.of(Long.MIN_VALUE);

    StringCommands(Config config) {
        strings = new Strings(config);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "get" -> call -> replyString(call, call.read(1));
            case "getdel" -> StringCommands::getdel;
            case "getex" -> StringCommands::getex;
            case "getset" -> StringCommands::getset;
            case "getrange", "substr" -> StringCommands::getrange;
            case "mget" -> StringCommands::mget;
            case "strlen" ->
                call -> call.reply().integer(Strings.orEmpty(call.read(1)).length());
            case "set" -> StringCommands::set;
            case "setnx" -> StringCommands::setnx;
            case "setex" -> call -> setex(call, ExpiryUnit.EX);
            case "psetex" -> call -> setex(call, ExpiryUnit.PX);
            case "mset" -> StringCommands::mset;
            case "msetnx" -> StringCommands::msetnx;
            case "append" -> this::append;
            case "setrange" -> this::setrange;
            case "incr" -> call -> incrby(call, 1);
            case "decr" -> call -> incrby(call, -1);
            case "incrby" -> call -> incrby(call, call.longArg(2));
            case "decrby" -> this::decrby;
            case "incrbyfloat" -> StringCommands::incrbyfloat;
            default -> null;
        };
    }

    /** GETDEL key */
    private static void getdel(Call call) {
        replyString(call, call.read(1));
        if (call.delete(1)) {
            call.rewrite("DEL", 1);
        }
    }

    /** GETEX key [EX seconds | PX milliseconds | EXAT time | PXAT time | PERSIST] */
    private static void getex(Call call) {
        SetOptions options = SetOptions.ofGetex(call);
        replyString(call, call.read(1));
        Entry entry = call.writeAfterRead(1);
        if (entry == null) {
            return;
        }
        if (options.unit() != null) {
            ExpiryCommands.expireAt(call, entry, options.deadline(call), call.argc());
        } else if (options.ttlWord() && call.db().persist(entry)) {
            call.changed(1, KeyEvent.PERSIST);
            call.rewrite("PERSIST", 1);
        }
    }

    /** GETSET key value */
    private static void getset(Call call) {
        replyString(call, call.read(1));
        overwrite(call, 1, call.write(1), call.arg(2), Database.NO_EXPIRY);
        call.rewrite("SET", 1).add(call.arg(2));
    }

    /** GETRANGE key start end */
    private static void getrange(Call call) {
        long start = call.longArg(2);
        long end = call.longArg(3);
        Slice string = Strings.orEmpty(call.read(1));
        long from = start < 0 ? Math.max(0, string.length() + start) : start;
        long to = Math.min(end < 0 ? Math.max(0, string.length() + end) : end, string.length() - 1L);
        boolean empty = from > to || (start < 0 && start > end);
        call.reply().bulk(empty ? Slice.empty() : string.sub((int) from, (int) to + 1));
    }

    /** MGET key [key ...] */
    private static void mget(Call call) {
        call.reply().array(call.argc() - 1L);
        for (int i = 1; i < call.argc(); i++) {
            Entry entry = call.read(i);
            replyString(call, entry != null && entry.isString() ? entry : null);
        }
    }

    /**
     * SET key value [NX | XX | IFEQ value | IFNE value | IFDEQ digest | IFDNE digest] [GET] [EX seconds | PX milliseconds |
     * EXAT time | PXAT time | KEEPTTL]
     */
    private static void set(Call call) {
        SetOptions options = SetOptions.ofSet(call);
        long deadline = options.deadline(call);
        if (options.get()) {
            replyString(call, call.read(1));
        }
        Entry entry = call.write(1);
        boolean allowed = options.allow(call, entry);
        if (allowed && options.comparison() != null && deadline != Database.NO_EXPIRY && deadline <= call.horizon()) {
            // Redis 8 stores nothing whose time is over, where 7.4 lets it expire.
            if (call.delete(1)) {
                call.rewrite("DEL", 1);
            }
        } else if (allowed) {
            store(call, 1, entry, options, deadline);
        }
        if (allowed && deadline == Database.NO_EXPIRY) {
            if (options.comparison() != null) {
                rewriteAsPlainSet(call, 1, options);
            } else if (options.get()) {
                rewriteWithoutGet(call);
            }
        }
        if (options.get()) {
            return;
        }
        if (allowed) {
            call.reply().ok();
        } else {
            call.reply().nil();
        }
    }

    /** Sets a key to the argument that follows it. With a deadline, that is propagated too. */
    static void store(Call call, int keyIndex, @Nullable Entry existing, SetOptions options, long deadline) {
        if (options.ttlWord()) {
            update(call, keyIndex, existing, call.arg(keyIndex + 1));
            call.changed(keyIndex, KeyEvent.SET);
        } else {
            overwrite(call, keyIndex, existing, call.arg(keyIndex + 1), deadline);
        }
    }

    static void rewriteAsPlainSet(Call call, int keyIndex, SetOptions options) {
        Rewrite set = call.rewrite("SET", keyIndex).add(call.arg(keyIndex + 1));
        if (options.ttlWord()) {
            set.add("KEEPTTL");
        }
    }

    private static void rewriteWithoutGet(Call call) {
        Rewrite set = call.rewrite("SET", 1).add(call.arg(2));
        for (int i = 3; i < call.argc(); i++) {
            if (!call.arg(i).is("get")) {
                set.add(call.arg(i));
            }
        }
    }

    /** SETNX key value */
    private static void setnx(Call call) {
        boolean free = call.write(1) == null;
        if (free) {
            overwrite(call, 1, null, call.arg(2), Database.NO_EXPIRY);
        }
        call.reply().integer(free);
    }

    /** SETEX key seconds value, and PSETEX */
    private static void setex(Call call, ExpiryUnit unit) {
        long deadline = unit.positiveDeadline(call, 2);
        overwrite(call, 1, call.write(1), call.arg(3), deadline);
        call.reply().ok();
    }

    /** MSET key value [key value ...] */
    private static void mset(Call call) {
        checkPairs(call);
        setPairs(call);
        call.reply().ok();
    }

    /** MSETNX key value [key value ...] */
    private static void msetnx(Call call) {
        checkPairs(call);
        boolean free = true;
        for (int i = 1; free && i < call.argc(); i += 2) {
            free = call.write(i) == null;
        }
        if (free) {
            setPairs(call);
        }
        call.reply().integer(free);
    }

    private static void checkPairs(Call call) {
        if (call.argc() % 2 == 0) {
            throw call.arityError();
        }
    }

    private static void setPairs(Call call) {
        for (int i = 1; i < call.argc(); i += 2) {
            overwrite(call, i, call.write(i), call.arg(i + 1), Database.NO_EXPIRY);
        }
    }

    /** APPEND key value */
    private void append(Call call) {
        Entry entry = call.write(1);
        int length = Strings.orEmpty(entry).length();
        strings.checkLength(call, length, call.arg(2));
        if (entry == null) {
            call.db().add(call.arg(1), call.arg(2));
        } else {
            Strings.padded(call, entry, length + call.arg(2).length()).write(length, call.arg(2));
        }
        call.changed(1, KeyEvent.APPEND);
        call.reply().integer((long) length + call.arg(2).length());
    }

    /** SETRANGE key offset value */
    private void setrange(Call call) {
        long offset = call.longArg(2);
        if (offset < 0) {
            throw CommandError.err("offset is out of range");
        }
        Slice data = call.arg(3);
        Entry entry = call.write(1);
        int length = Strings.orEmpty(entry).length();
        if (!data.isEmpty()) {
            strings.checkLength(call, offset, data);
            StringValue string = Strings.padded(call, entry, offset + data.length());
            string.write((int) offset, data);
            length = string.length();
            call.changed(1, KeyEvent.SETRANGE);
        }
        call.reply().integer(length);
    }

    /** DECRBY key decrement */
    private void decrby(Call call) {
        long decrement = call.longArg(2);
        if (decrement == Long.MIN_VALUE) {
            throw CommandError.err("decrement would overflow");
        }
        incrby(call, -decrement);
    }

    /** INCRBY key increment, and INCR and DECR */
    private void incrby(Call call, long increment) {
        Entry entry = call.write(1);
        long sum = Numbers.addExact(entry == null ? 0 : Numbers.parse(entry.string()), increment);
        digits.set(digits.array(), 0, Numbers.write(sum, digits.array(), 0));
        update(call, 1, entry, digits);
        call.changed(1, KeyEvent.INCRBY);
        call.reply().integer(sum);
    }

    /** INCRBYFLOAT key increment */
    private static void incrbyfloat(Call call) {
        Entry entry = call.write(1);
        LongDouble value = entry == null ? LongDouble.zero() : LongDouble.parse(entry.string(), Doubles.NOT_A_FLOAT);
        Slice sum = value.plus(LongDouble.parse(call.arg(2), Doubles.NOT_A_FLOAT));
        update(call, 1, entry, sum).markAsText();
        call.changed(1, KeyEvent.INCRBYFLOAT);
        call.rewrite("SET", 1).add(sum).add("KEEPTTL");
        call.reply().bulk(sum);
    }

    /** Sets a key whatever it held, with this expiry or none. */
    private static void overwrite(Call call, int keyIndex, @Nullable Entry existing, Slice string, long deadline) {
        Entry entry = update(call, keyIndex, existing, string);
        call.db().persist(entry);
        call.changed(keyIndex, KeyEvent.SET);
        if (deadline != Database.NO_EXPIRY) {
            call.db().expireAt(entry, deadline);
            call.changed(keyIndex, KeyEvent.EXPIRE);
            boolean wasAbsolute =
                    call.command().name().equals("set") && call.arg(3).is("pxat");
            call.rewrite("SET", keyIndex)
                    .add(string)
                    .add(wasAbsolute ? call.arg(3) : PXAT)
                    .add(deadline);
        }
    }

    /** Sets a key's string and leaves its expiry alone. */
    static Entry update(Call call, int keyIndex, @Nullable Entry existing, Slice string) {
        if (existing == null) {
            return call.db().add(call.arg(keyIndex), string);
        }
        call.db().setString(existing, string);
        return existing;
    }

    private static void replyString(Call call, @Nullable Entry entry) {
        if (entry == null) {
            call.reply().nil();
        } else {
            entry.replyString(call.reply());
        }
    }
}
