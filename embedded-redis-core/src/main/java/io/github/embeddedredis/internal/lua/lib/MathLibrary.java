package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.NativeFunction;
import io.github.embeddedredis.internal.lua.Powers;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.util.Trigonometry;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** Lua's {@code math}, with Redis's random numbers. */
public final class MathLibrary {
    private static final double RADIANS_PER_DEGREE = Math.PI / 180;
    private static final int SUBNORMAL_SHIFT = 54;
    private static final double LOG10_E = 0x1.bcb7b1526e50ep-2;

    // The head is short enough for its product with any exponent to be exact.
    private static final double LOG10_2_HEAD = 0x1.34413509f6p-2;
    private static final double LOG10_2_TAIL = 0x1.9fef311f12b36p-42;

    // C prints the sign of not-a-number. x86 sets it for an invalid operation, and the C library clears it in a few.
    private static final double INVALID = Double.longBitsToDouble(0xfff8_0000_0000_0000L);

    private MathLibrary() {}

    public static LuaTable open(Lua lua, Rand48 random) {
        LuaTable library = lua.newTable(0, 28)
                .define("abs", args -> args.push(Math.abs(args.number(1))))
                .define("acos", unary(Trigonometry::acos, Double.NaN))
                .define("asin", unary(Trigonometry::asin, Double.NaN))
                .define("atan2", binary(Trigonometry::atan2))
                .define("atan", unary(x -> Trigonometry.atan2(x, 1), INVALID))
                .define("ceil", args -> args.push(Math.ceil(args.number(1))))
                .define("cosh", unary(MathLibrary::cosh, INVALID))
                .define("cos", unary(Math::cos, INVALID))
                .define("deg", args -> args.push(args.number(1) / RADIANS_PER_DEGREE))
                .define("exp", unary(Math::exp, INVALID))
                .define("floor", args -> args.push(Math.floor(args.number(1))))
                .define("fmod", binary(MathLibrary::fmod))
                .define("frexp", MathLibrary::frexp)
                .define("ldexp", binary((x, exponent) -> Math.scalb(x, (int) Values.toLong(exponent))))
                .define("log10", unary(MathLibrary::log10, Double.NaN))
                .define("log", unary(Math::log, INVALID))
                .define("max", args -> extreme(args, 1))
                .define("min", args -> extreme(args, -1))
                .define("modf", MathLibrary::modf)
                .define("pow", binary(Powers::raise))
                .define("rad", args -> args.push(args.number(1) * RADIANS_PER_DEGREE))
                .define("random", args -> random(args, random.next()))
                .define("randomseed", args -> random.seed((int) args.integer(1)))
                .define("sinh", unary(Math::sinh, INVALID))
                .define("sin", unary(Math::sin, INVALID))
                .define("sqrt", unary(Math::sqrt, INVALID))
                .define("tanh", unary(Math::tanh, INVALID))
                .define("tan", unary(Math::tan, INVALID));
        library.set("pi", Math.PI);
        library.set("huge", Double.POSITIVE_INFINITY);
        library.set("mod", library.get("fmod"));
        return library;
    }

    private static NativeFunction.Body unary(DoubleUnaryOperator function, double outsideDomain) {
        return args -> {
            double x = args.number(1);
            double result = function.applyAsDouble(x);
            args.push(Double.isNaN(x) ? x : Double.isNaN(result) ? outsideDomain : result);
        };
    }

    private static NativeFunction.Body binary(DoubleBinaryOperator function) {
        return args -> {
            // Redis refuses the second argument first.
            double second = args.number(2);
            args.push(function.applyAsDouble(args.number(1), second));
        };
    }

    /** Java's own takes a coarser exponential than the C library's, and often ends one unit away from it. */
    private static double cosh(double x) {
        double growth = Math.exp(Math.abs(x));
        return growth * growth < 2 || Double.isInfinite(growth) ? Math.cosh(x) : growth / 2 + 0.5 / growth;
    }

    /** Takes the power of two apart from the rest, which rounds as the C library does. */
    private static double log10(double x) {
        if (!(x >= Double.MIN_NORMAL && Double.isFinite(x))) {
            return StrictMath.log10(x);
        }
        int twos = Math.getExponent(x) + (x < 1 ? 1 : 0);
        return twos * LOG10_2_HEAD + (twos * LOG10_2_TAIL + LOG10_E * Math.log(Math.scalb(x, -twos)));
    }

    private static double fmod(double x, double y) {
        double rest = x % y;
        return Double.isNaN(x) ? x : Double.isNaN(y) ? y : Double.isNaN(rest) ? INVALID : rest;
    }

    /** math.modf(x) */
    private static void modf(Args args) {
        double x = args.number(1);
        double whole = x < 0 ? Math.ceil(x) : Math.floor(x);
        args.push(whole);
        args.push(Math.copySign(Double.isInfinite(x) ? 0 : x - whole, x));
    }

    /** math.frexp(x) */
    private static void frexp(Args args) {
        double x = args.number(1);
        int exponent = 0;
        if (x != 0 && Double.isFinite(x)) {
            int shift = Math.abs(x) < Double.MIN_NORMAL ? SUBNORMAL_SHIFT : 0;
            exponent = Math.getExponent(Math.scalb(x, shift)) - shift + 1;
        }
        args.push(Math.scalb(x, -exponent));
        args.push(exponent);
    }

    /** math.max and math.min. Unlike Java's, they pass over not-a-number unless it comes first. */
    private static void extreme(Args args, int direction) {
        double best = args.number(1);
        for (int i = 2; i <= args.count(); i++) {
            double next = args.number(i);
            if (direction * next > direction * best) {
                best = next;
            }
        }
        args.push(best);
    }

    /** math.random([[least,] most]). A call that is refused has still used up its number. */
    private static void random(Args args, double fraction) {
        int count = args.count();
        if (count == 0) {
            args.push(fraction);
            return;
        } else if (count > 2) {
            throw args.error("wrong number of arguments");
        }
        int least = count == 1 ? 1 : (int) args.integer(1);
        int most = (int) args.integer(count);
        if (least > most) {
            throw args.badArgument(count, "interval is empty");
        }
        // The size of the interval wraps around in Redis too.
        args.push(Math.floor(fraction * (most - least + 1)) + least);
    }
}
