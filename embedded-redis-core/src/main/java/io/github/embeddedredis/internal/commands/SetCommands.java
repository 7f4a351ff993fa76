package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.SetValue;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The commands on sets. Those that combine several are in {@link SetAlgebra}. */
final class SetCommands implements Family {
    private static final int MEMBERS_PER_SREM = 1024;

    private final SetValue.Limits limits;
    private final SetAlgebra algebra;

    SetCommands(Config config, Entropy entropy) {
        limits = SetValue.Limits.of(config, entropy);
        algebra = new SetAlgebra(limits);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "sadd" -> this::sadd;
            case "srem" -> SetCommands::srem;
            case "smove" -> this::smove;
            case "spop" -> this::spop;
            case "scard" ->
                call -> call.reply().integer(algebra.readOrEmpty(call, 1).size());
            case "smembers" -> call -> SetAlgebra.reply(call, algebra.readOrEmpty(call, 1));
            case "sismember" -> call -> replyMembership(call, call.read(1, SetValue.class));
            case "smismember" -> SetCommands::smismember;
            case "srandmember" -> SetCommands::srandmember;
            case "sscan" -> SetCommands::sscan;
            default -> algebra.link(name);
        };
    }

    /** SADD key member [member ...] */
    private void sadd(Call call) {
        int offered = call.argc() - 2;
        SetValue set = call.write(1, SetValue.class);
        if (set == null) {
            set = call.create(1, SetValue.startingWith(limits, call.arg(2), offered));
        } else {
            set.expect(offered);
        }
        int added = 0;
        for (int i = 2; i < call.argc(); i++) {
            added += set.add(call.arg(i)) ? 1 : 0;
        }
        if (added > 0) {
            call.changed(1, KeyEvent.SADD);
            call.effects().count(added - 1L);
        }
        call.reply().integer(added);
    }

    /** SREM key member [member ...] */
    private static void srem(Call call) {
        SetValue set = call.write(1, SetValue.class);
        int removed = 0;
        for (int i = 2; set != null && i < call.argc(); i++) {
            removed += set.remove(call.arg(i)) ? 1 : 0;
        }
        if (set != null && removed > 0) {
            call.shrunk(1, set, KeyEvent.SREM);
            call.effects().count(removed - 1L);
        }
        call.reply().integer(removed);
    }

    /** SMOVE source destination member */
    private void smove(Call call) {
        Entry from = call.write(1);
        Entry to = call.write(2);
        if (from == null) {
            call.reply().integer(0);
            return;
        }
        SetValue source = from.as(SetValue.class);
        SetValue target = to == null ? null : to.as(SetValue.class);
        Slice member = call.arg(3);
        boolean found = source.contains(member);
        if (found && !call.arg(1).equals(call.arg(2))) {
            source.remove(member);
            call.shrunk(1, source, KeyEvent.SREM);
            if (target == null) {
                target = call.create(2, SetValue.startingWith(limits, member, 1));
            }
            if (target.add(member)) {
                call.changed(2, KeyEvent.SADD);
            }
        }
        call.reply().integer(found);
    }

    /** SPOP key [count] */
    private void spop(Call call) {
        if (hasCount(call)) {
            popMany(call, call.longArg(2, 0, Long.MAX_VALUE, "value is out of range, must be positive"));
            return;
        }
        SetValue set = call.write(1, SetValue.class);
        if (set == null) {
            call.reply().nil();
            return;
        }
        Slice member = set.pop();
        call.shrunk(1, set, KeyEvent.SPOP);
        call.rewrite("SREM", 1).add(member);
        call.reply().bulk(member);
    }

    private void popMany(Call call, long count) {
        SetValue set = call.write(1, SetValue.class);
        if (set == null || count == 0) {
            call.reply().set(0);
            return;
        }
        call.effects().count(Math.min(count, set.size()) - 1);
        if (count < set.size()) {
            call.heap().reserveViews(count);
            List<Slice> popped = set.pop(count);
            for (int from = 0; from < popped.size() && call.propagation().isActive(); from += MEMBERS_PER_SREM) {
                popped.subList(from, Math.min(from + MEMBERS_PER_SREM, popped.size()))
                        .forEach(call.rewrite("SREM", 1)::add);
            }
            SetAlgebra.reply(call, popped);
            call.changed(1, KeyEvent.SPOP);
        } else {
            // Redis answers as SUNION of the key does, which sorts integers and counts as a read.
            SetValue all = algebra.readOrEmpty(call, 1);
            SetAlgebra.reply(call, all.isTooLargeToPack() ? all : algebra.union(call, List.of(all)));
            call.changed(1, KeyEvent.SPOP);
            call.delete(1);
            call.propagation().deleted(call.db(), call.arg(1), Propagation.Cause.SIDE_EFFECT);
        }
    }

    /** SMISMEMBER key member [member ...] */
    private static void smismember(Call call) {
        SetValue set = call.read(1, SetValue.class);
        call.reply().array(call.argc() - 2L);
        replyMembership(call, set);
    }

    private static void replyMembership(Call call, @Nullable SetValue set) {
        for (int i = 2; i < call.argc(); i++) {
            call.reply().integer(set != null && set.contains(call.arg(i)));
        }
    }

    /** SRANDMEMBER key [count] */
    private static void srandmember(Call call) {
        RandomCount count =
                hasCount(call) ? new RandomCount(call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE), false) : null;
        SetValue set = call.read(1, SetValue.class);
        ReplyWriter reply = call.reply();
        if (count == null) {
            reply.bulkOrNil(set == null ? null : set.random());
        } else if (set == null) {
            reply.array(0);
        } else {
            count.reply(call, set.size(), set::sample, set::random, reply::bulk);
        }
    }

    private static boolean hasCount(Call call) {
        if (call.argc() > 3) {
            throw CommandError.syntax();
        }
        return call.argc() == 3;
    }

    /** SSCAN key cursor [MATCH pattern] [COUNT count] */
    private static void sscan(Call call) {
        Scan scan = new Scan(call, 2);
        SetValue set = call.read(1, SetValue.class);
        if (set != null) {
            Consumer<Slice> visitor = member -> {
                if (scan.visit(member)) {
                    scan.add(member);
                }
            };
            scan.walk(3, cursor -> set.scan(cursor, visitor));
        }
        scan.reply(set != null);
    }
}
