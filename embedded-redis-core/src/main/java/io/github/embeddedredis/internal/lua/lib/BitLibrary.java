package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaTable;
import java.util.HexFormat;
import java.util.function.IntBinaryOperator;

/** {@code bit}: operations on signed 32-bit integers, as Lua BitOp defines them. */
public final class BitLibrary {
    // Adding this rounds a number to the nearest integer, and leaves that in the low bits of the sum.
    private static final double ROUNDER = 0x1.8p52;

    private static final int HEX_DIGITS = 8;

    private BitLibrary() {}

    public static LuaTable open(Lua lua) {
        return lua.newTable(0, 12)
                .define("tobit", args -> args.push(bits(args, 1)))
                .define("bnot", args -> args.push(~bits(args, 1)))
                .define("band", args -> fold(args, (a, b) -> a & b))
                .define("bor", args -> fold(args, (a, b) -> a | b))
                .define("bxor", args -> fold(args, (a, b) -> a ^ b))
                .define("lshift", args -> args.push(bits(args, 1) << bits(args, 2)))
                .define("rshift", args -> args.push(bits(args, 1) >>> bits(args, 2)))
                .define("arshift", args -> args.push(bits(args, 1) >> bits(args, 2)))
                .define("rol", args -> args.push(Integer.rotateLeft(bits(args, 1), bits(args, 2))))
                .define("ror", args -> args.push(Integer.rotateRight(bits(args, 1), bits(args, 2))))
                .define("bswap", args -> args.push(Integer.reverseBytes(bits(args, 1))))
                .define("tohex", BitLibrary::tohex);
    }

    private static int bits(Args args, int index) {
        return (int) Double.doubleToRawLongBits(args.number(index) + ROUNDER);
    }

    private static void fold(Args args, IntBinaryOperator operator) {
        int result = bits(args, 1);
        // From the right, which decides the argument that an error names.
        for (int i = args.count(); i > 1; i--) {
            result = operator.applyAsInt(result, bits(args, i));
        }
        args.push(result);
    }

    /** bit.tohex(x [, digits]), in capitals if the number of digits is negative. */
    private static void tohex(Args args) {
        int value = bits(args, 1);
        long digits = args.count() < 2 ? HEX_DIGITS : bits(args, 2);
        HexFormat format = digits < 0 ? HexFormat.of().withUpperCase() : HexFormat.of();
        args.push(format.toHexDigits(value, (int) Math.min(Math.abs(digits), HEX_DIGITS)));
    }
}
