package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.BitfieldType;
import io.github.embeddedredis.internal.value.Bits;
import java.util.ArrayList;
import java.util.List;

/**
 * BITFIELD key [GET type offset | SET type offset value | INCRBY type offset increment | OVERFLOW WRAP | SAT | FAIL]
 * ..., and BITFIELD_RO. All steps are parsed before the first one runs.
 */
final class BitfieldCommand implements Handler {
    private enum Action {
        GET,
        SET,
        INCRBY
    }

    private enum Overflow {
        WRAP,
        SAT,
        FAIL
    }

    private record Step(Action action, BitfieldType type, long offset, long operand, Overflow overflow) {
        long read(Slice string) {
            return type.wrap(Bits.get(string, offset, type.width()));
        }

        boolean overflows(long old) {
            return action == Action.SET ? type.wrap(operand) != operand : !type.holdsSum(old, operand);
        }

        long result(long old) {
            if (overflow != Overflow.SAT || !overflows(old)) {
                return type.wrap(action == Action.SET ? operand : old + operand);
            }
            if (action == Action.SET) {
                return type.saturate(operand);
            }
            return operand > 0 ? type.max() : type.min();
        }
    }

    private final Strings strings;
    private final boolean mayWrite;

    BitfieldCommand(Strings strings, boolean mayWrite) {
        this.strings = strings;
        this.mayWrite = mayWrite;
    }

    @Override
    public void handle(Call call) {
        List<Step> steps = parse(call);
        boolean writes = false;
        long lastBit = 0;
        for (Step step : steps) {
            if (step.action() != Action.GET) {
                writes = true;
                // The sum may pass Long.MAX_VALUE, and a string that long is refused.
                long last = step.offset() + step.type().width() - 1;
                lastBit = Math.max(lastBit, last < 0 ? Long.MAX_VALUE : last);
            }
        }
        if (!writes) {
            read(call, steps);
        } else if (mayWrite) {
            write(call, steps, lastBit);
        } else {
            throw CommandError.err("BITFIELD_RO only supports the GET subcommand");
        }
    }

    private static void read(Call call, List<Step> steps) {
        Slice string = Strings.orEmpty(call.read(1));
        call.reply().array(steps.size());
        for (Step step : steps) {
            call.reply().integer(step.read(string));
        }
    }

    private static void write(Call call, List<Step> steps, long lastBit) {
        Entry entry = call.write(1);
        int oldLength = Strings.orEmpty(entry).length();
        // As in Redis, the string grows even for a step that then fails.
        Slice string = Strings.reaching(call, entry, lastBit).view();
        int changes = 0;
        call.reply().array(steps.size());
        for (Step step : steps) {
            long old = step.read(string);
            if (step.action() == Action.GET) {
                call.reply().integer(old);
            } else if (step.overflow() == Overflow.FAIL && step.overflows(old)) {
                call.reply().nil();
            } else {
                long result = step.result(old);
                Bits.put(string.array(), step.offset(), step.type().width(), result);
                changes += result != old || string.length() > oldLength ? 1 : 0;
                call.reply().integer(step.action() == Action.SET ? old : result);
            }
        }
        if (changes > 0) {
            call.changed(1, KeyEvent.SETBIT);
            call.effects().count(changes - 1L);
        } else if (string.length() > oldLength) {
            call.propagation().changedAnyway(call.db(), call.command(), call.request());
        }
    }

    private List<Step> parse(Call call) {
        List<Step> steps = new ArrayList<>();
        Overflow overflow = Overflow.WRAP;
        int at = 2;
        while (at < call.argc()) {
            if (call.arg(at).is("overflow") && at + 1 < call.argc()) {
                overflow = overflow(call.arg(at + 1));
                at += 2;
                continue;
            }
            Action action = action(call.arg(at));
            int words = action == Action.GET ? 3 : 4;
            if (at + words > call.argc()) {
                throw CommandError.syntax();
            }
            BitfieldType type = BitfieldType.parse(call.arg(at + 1));
            long offset = offset(call, call.arg(at + 2), type);
            steps.add(new Step(action, type, offset, action == Action.GET ? 0 : call.longArg(at + 3), overflow));
            at += words;
        }
        return steps;
    }

    /** An offset after {@code #} counts in fields of the type. */
    private long offset(Call call, Slice text, BitfieldType type) {
        boolean inFields = !text.isEmpty() && text.at(0) == '#';
        return inFields
                ? strings.offset(call, text.sub(1, text.length()), type.width())
                : strings.offset(call, text, 1);
    }

    private static Action action(Slice word) {
        return switch (word.keyword()) {
            case "get" -> Action.GET;
            case "set" -> Action.SET;
            case "incrby" -> Action.INCRBY;
            default -> throw CommandError.syntax();
        };
    }

    private static Overflow overflow(Slice word) {
        return switch (word.keyword()) {
            case "wrap" -> Overflow.WRAP;
            case "sat" -> Overflow.SAT;
            case "fail" -> Overflow.FAIL;
            default -> throw CommandError.err("Invalid OVERFLOW type specified");
        };
    }
}
