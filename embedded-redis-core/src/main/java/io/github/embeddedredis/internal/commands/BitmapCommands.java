package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Bits;
import io.github.embeddedredis.internal.value.StringValue;
import org.jspecify.annotations.Nullable;

/** The commands on the bits of strings. {@code BITFIELD} has a class of its own. */
final class BitmapCommands implements Family {
    /** The bits from one offset up to, but not including, another. */
    private record Range(long from, long to) {
        /** Resolves inclusive indices, in units of so many bits, of which negative ones count from the string's end. */
        static Range of(Slice string, long start, long end, int unit) {
            long units = 8L * string.length() / unit;
            long first = start < 0 ? Math.max(0, units + start) : start;
            long last = Math.min(end < 0 ? Math.max(0, units + end) : end, units - 1);
            return first > last ? new Range(0, 0) : new Range(first * unit, (last + 1) * unit);
        }
    }

    private final Strings strings;

    BitmapCommands(Config config) {
        strings = new Strings(config);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "getbit" -> this::getbit;
            case "setbit" -> this::setbit;
            case "bitcount" -> BitmapCommands::bitcount;
            case "bitpos" -> BitmapCommands::bitpos;
            case "bitop" -> BitmapCommands::bitop;
            case "bitfield" -> new BitfieldCommand(strings, true);
            case "bitfield_ro" -> new BitfieldCommand(strings, false);
            default -> null;
        };
    }

    /** GETBIT key offset */
    private void getbit(Call call) {
        long offset = strings.offset(call, call.arg(2), 1);
        call.reply().integer(Bits.get(Strings.orEmpty(call.read(1)), offset, 1));
    }

    /** SETBIT key offset value */
    private void setbit(Call call) {
        long offset = strings.offset(call, call.arg(2), 1);
        long bit = call.longArg(3, 0, 1, "bit is not an integer or out of range");
        Entry entry = call.write(1);
        Slice before = Strings.orEmpty(entry);
        long old = Bits.get(before, offset, 1);
        StringValue string = Strings.reaching(call, entry, offset);
        if (old != bit || string.length() > before.length()) {
            Bits.put(string.array(), offset, 1, bit);
            call.changed(1, KeyEvent.SETBIT);
        }
        call.reply().integer(old);
    }

    /** BITCOUNT key [start end [BYTE | BIT]] */
    private static void bitcount(Call call) {
        if (call.argc() == 3 || call.argc() > 5) {
            throw CommandError.syntax();
        }
        long start = indexOr(call, 2, 0);
        long end = indexOr(call, 3, -1);
        int unit = unit(call, 4);
        Slice string = Strings.orEmpty(call.read(1));
        Range range = Range.of(string, start, end, unit);
        // Two indices before the string's start both resolve to its first unit, even when they are reversed.
        boolean reversed = start < 0 && start > end;
        call.reply().integer(reversed ? 0 : Bits.count(string, range.from(), range.to()));
    }

    /** BITPOS key bit [start [end [BYTE | BIT]]] */
    private static void bitpos(Call call) {
        long bit = call.longArg(2);
        if (bit != 0 && bit != 1) {
            throw CommandError.err("The bit argument must be 1 or 0.");
        }
        if (call.argc() > 6) {
            throw CommandError.syntax();
        }
        long start = indexOr(call, 3, 0);
        int unit = unit(call, 5);
        long end = indexOr(call, 4, -1);
        Entry entry = call.read(1);
        if (entry == null) {
            call.reply().integer(bit == 0 ? 0 : Bits.ABSENT);
            return;
        }
        Range range = Range.of(entry.string(), start, end, unit);
        // Without an end, the search goes on into the zeros that follow the string.
        boolean open = call.argc() < 5 && range.from() < range.to();
        call.reply().integer(Bits.find(entry.string(), bit == 1, range.from(), range.to() + (open ? 1 : 0)));
    }

    private static long indexOr(Call call, int index, long fallback) {
        return index < call.argc() ? call.longArg(index) : fallback;
    }

    private static int unit(Call call, int index) {
        if (index >= call.argc() || call.arg(index).is("byte")) {
            return Byte.SIZE;
        }
        if (call.arg(index).is("bit")) {
            return 1;
        }
        throw CommandError.syntax();
    }

    /** BITOP AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE destination key [key ...] */
    private static void bitop(Call call) {
        BitOperation operation = BitOperation.of(call.arg(1));
        operation.checkSources(call.argc() - 3);
        Slice[] sources = new Slice[call.argc() - 3];
        int length = 0;
        for (int i = 0; i < sources.length; i++) {
            sources[i] = Strings.orEmpty(call.read(3 + i));
            length = Math.max(length, sources[i].length());
        }
        call.heap().reserveArray(HeapSize.array(length), HeapSize.array(length));
        byte[] result = operation.apply(sources, length);
        boolean replaces = false;
        if (length == 0) {
            replaces = call.deleteTarget(2);
        } else {
            call.store(2, new StringValue(result), KeyEvent.SET);
        }
        if (operation.isNew() && length > 0) {
            call.rewrite("SET", 2).add(Slice.of(result));
        } else if (operation.isNew() && replaces) {
            call.rewrite("DEL", 2);
        }
        call.reply().integer(length);
    }
}
