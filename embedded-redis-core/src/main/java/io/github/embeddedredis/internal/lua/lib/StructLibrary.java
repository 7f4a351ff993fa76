package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.lua.lib.StructFormat.Kind;
import java.util.ArrayList;
import java.util.List;

/** {@code struct}, which converts between values and binary records. */
public final class StructLibrary {
    private StructLibrary() {}

    public static LuaTable open(Lua lua) {
        return lua.newTable(0, 3)
                .define("pack", StructLibrary::pack)
                .define("unpack", args -> new Unpacking(args).run())
                .define("size", StructLibrary::size);
    }

    private static void pack(Args args) {
        StructFormat format = new StructFormat(args);
        LuaBuffer out = new LuaBuffer(args.lua());
        int index = 1;
        while (format.advance()) {
            Binary.write(out, 0, format.gap(out.length()), false);
            switch (format.kind()) {
                case SIGNED, UNSIGNED, FLOAT -> {
                    double number = args.number(present(args, ++index, "number"));
                    Binary.write(out, bits(number, format), format.size(), format.isBigEndian());
                }
                case CHARACTERS -> {
                    String text = args.string(present(args, ++index, "string"));
                    if (text.length() < format.size()) {
                        // Redis blames the argument after it.
                        throw args.badArgument(index + 1, "string too short");
                    }
                    out.append(text, 0, format.size() == 0 ? text.length() : format.size());
                }
                case TERMINATED ->
                    out.append(args.string(present(args, ++index, "string"))).appendByte(0);
                case PADDING -> out.appendByte(0);
                case OTHER -> format.applySetting();
            }
        }
        args.push(out.toString());
    }

    /** Here alone a missing argument is reported as nil. */
    private static int present(Args args, int index, String type) {
        if (index > args.count()) {
            throw args.badArgument(index, type + " expected, got nil");
        }
        return index;
    }

    private static long bits(double number, StructFormat format) {
        if (format.kind() != Kind.FLOAT) {
            return Values.toUnsignedLong(number);
        }
        return format.size() == Float.BYTES
                ? Float.floatToRawIntBits((float) number)
                : Double.doubleToRawLongBits(number);
    }

    private static void size(Args args) {
        StructFormat format = new StructFormat(args);
        long size = 0;
        while (format.advance()) {
            if (format.kind() == Kind.TERMINATED) {
                throw args.badArgument(1, "option 's' has no fixed size");
            } else if (format.kind() == Kind.CHARACTERS && format.size() == 0) {
                throw args.badArgument(1, "option 'c0' has no fixed size");
            } else if (!format.isLetterOrDigit()) {
                format.applySetting();
            }
            size += format.gap(size) + (long) format.size();
        }
        args.push((double) size);
    }

    /** One call of {@code unpack}. Its values are held back, because {@code c0} takes the last one for its length. */
    private static final class Unpacking {
        private final Args args;
        private final StructFormat format;
        private final String data;
        private final List<Object> values = new ArrayList<>();
        private long position;

        Unpacking(Args args) {
            this.args = args;
            this.format = new StructFormat(args);
            this.data = args.string(2);
            this.position = args.integer(3, 1) - 1;
        }

        void run() {
            if (position == -1) {
                throw args.badArgument(3, "offset must be 1 or greater");
            }
            while (format.advance()) {
                position += format.gap(position);
                int from = take(format.size());
                if (!args.hasRoom(values.size() + 2L)) {
                    throw args.error("stack overflow (too many results)");
                }
                switch (format.kind()) {
                    case SIGNED, UNSIGNED, FLOAT -> values.add(number(from));
                    case CHARACTERS ->
                        values.add(format.size() == 0 ? counted() : data.substring(from, (int) position));
                    case TERMINATED -> values.add(terminated(from));
                    case PADDING -> {}
                    case OTHER -> format.applySetting();
                }
            }
            for (Object value : values) {
                args.push(value);
            }
            args.push((double) (position + 1));
        }

        /** Moves past bytes that must be there, and returns where they start. */
        private int take(long length) {
            if (position < 0 || length < 0 || length > data.length() - position) {
                throw args.badArgument(2, "data string too short");
            }
            position += length;
            return (int) (position - length);
        }

        private double number(int from) {
            long bits = Binary.read(data, from, format.size(), format.isBigEndian());
            if (format.kind() == Kind.FLOAT) {
                return format.size() == Float.BYTES ? Float.intBitsToFloat((int) bits) : Double.longBitsToDouble(bits);
            } else if (format.kind() == Kind.SIGNED) {
                return (double) Binary.signed(bits, format.size());
            }
            // The bit that halving drops still decides how a tie is rounded.
            return bits >= 0 ? (double) bits : 2 * (double) ((bits >>> 1) | (bits & 1));
        }

        private String counted() {
            Double length = values.isEmpty() ? null : Values.toNumber(values.remove(values.size() - 1));
            if (length == null) {
                throw args.error("format 'c0' needs a previous size");
            }
            int from = take(Values.toUnsignedLong(length));
            return data.substring(from, (int) position);
        }

        private String terminated(int from) {
            int end = data.indexOf(0, from);
            if (end < 0) {
                throw args.error("unfinished string in data");
            }
            position = end + 1L;
            return data.substring(from, end);
        }
    }
}
