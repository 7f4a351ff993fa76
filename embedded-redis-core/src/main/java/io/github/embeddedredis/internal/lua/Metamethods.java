package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/**
 * The operations on values of any type, which the interpreter falls back on. A register is passed only to name a value
 * in an error, and is negative if there is none.
 */
final class Metamethods {
    private static final int LONGEST_CHAIN = 100;

    private Metamethods() {}

    static @Nullable Object find(Lua lua, @Nullable Object value, String event) {
        LuaTable metatable = lua.metatable(value);
        return metatable == null ? null : metatable.get(event);
    }

    private static @Nullable Object findEither(Lua lua, @Nullable Object left, @Nullable Object right, String event) {
        Object handler = find(lua, left, event);
        return handler != null ? handler : find(lua, right, event);
    }

    static @Nullable Object index(Lua lua, @Nullable Object start, @Nullable Object key, int register) {
        Object target = start;
        for (int step = 0; step < LONGEST_CHAIN; step++) {
            Object value = target instanceof LuaTable table ? table.get(key) : null;
            if (value != null) {
                return value;
            }
            Object handler = find(lua, target, "__index");
            if (handler instanceof LuaFunction) {
                return lua.call(handler, target, key);
            } else if (handler == null && target instanceof LuaTable) {
                return null;
            } else if (handler == null) {
                throw typeError(lua, "index", target, step == 0 ? register : -1);
            }
            target = handler;
        }
        throw lua.fault("loop in gettable");
    }

    static void assign(Lua lua, @Nullable Object start, @Nullable Object key, @Nullable Object value, int register) {
        Object target = start;
        for (int step = 0; step < LONGEST_CHAIN; step++) {
            Object handler = find(lua, target, "__newindex");
            if (target instanceof LuaTable table) {
                if (handler == null || table.get(key) != null) {
                    table.set(key, value);
                    return;
                }
                // Lua checks the key and gives it a slot even when the handler takes the value.
                table.set(key, null);
            } else if (handler == null) {
                throw typeError(lua, "index", target, step == 0 ? register : -1);
            }
            if (handler instanceof LuaFunction) {
                lua.call(handler, target, key, value);
                return;
            }
            target = handler;
        }
        throw lua.fault("loop in settable");
    }

    /** Returns {@code #value} for what is neither a table nor a string. */
    static @Nullable Object length(Lua lua, @Nullable Object value, int register) {
        Object handler = find(lua, value, "__len");
        if (handler == null) {
            throw typeError(lua, "get length of", value, register);
        }
        return lua.call(handler, value, null);
    }

    static double calculate(int op, double left, double right) {
        return switch (op) {
            case Op.ADD -> left + right;
            case Op.SUBTRACT -> left - right;
            case Op.MULTIPLY -> left * right;
            case Op.DIVIDE -> left / right;
            case Op.MODULO -> left - Math.floor(left / right) * right;
            case Op.POWER -> Powers.raise(left, right);
            default -> Double.longBitsToDouble(Double.doubleToRawLongBits(left) ^ Long.MIN_VALUE);
        };
    }

    static @Nullable Object arithmetic(
            Lua lua, int op, @Nullable Object left, @Nullable Object right, int leftRegister, int rightRegister) {
        Double first = Values.toNumber(left);
        Double second = Values.toNumber(right);
        if (first != null && second != null) {
            return calculate(op, first, second);
        }
        String event = switch (op) {
            case Op.ADD -> "__add";
            case Op.SUBTRACT -> "__sub";
            case Op.MULTIPLY -> "__mul";
            case Op.DIVIDE -> "__div";
            case Op.MODULO -> "__mod";
            case Op.POWER -> "__pow";
            default -> "__unm";
        };
        Object handler = findEither(lua, left, right, event);
        if (handler == null) {
            throw first == null
                    ? typeError(lua, "perform arithmetic on", left, leftRegister)
                    : typeError(lua, "perform arithmetic on", right, rightRegister);
        }
        return lua.call(handler, left, right);
    }

    /** Joins the registers from the first to the last, from the right, and leaves the result in the first. */
    static void concatenate(Coroutine stack, int base, int first, int last) {
        for (int end = last; end > first; ) {
            int start = end + 1;
            while (start > first && isText(stack.refs[base + start - 1])) {
                start--;
            }
            if (start < end) {
                stack.set(base + start, join(stack, base + start, base + end));
                end = start;
                continue;
            }
            Object left = stack.get(base + end - 1);
            Object right = stack.get(base + end);
            Object handler = findEither(stack.lua, left, right, "__concat");
            if (handler == null) {
                int culprit = isText(stack.refs[base + end - 1]) ? end : end - 1;
                throw typeError(stack.lua, "concatenate", stack.get(base + culprit), culprit);
            }
            end--;
            stack.set(base + end, stack.lua.call(handler, left, right));
        }
    }

    private static boolean isText(@Nullable Object ref) {
        return ref instanceof String || ref == Values.NUMBER;
    }

    private static String join(Coroutine stack, int first, int last) {
        String[] parts = new String[last - first + 1];
        long length = 0;
        for (int i = 0; i < parts.length; i++) {
            parts[i] =
                    stack.refs[first + i] instanceof String text ? text : NumberText.format(stack.numbers[first + i]);
            length += parts[i].length();
        }
        stack.lua.allocate(Memory.STRING_BYTES + length);
        return parts.length == 2 ? parts[0].concat(parts[1]) : String.join("", parts);
    }

    static boolean equal(Lua lua, @Nullable Object left, @Nullable Object right) {
        if (Values.rawEquals(left, right)) {
            return true;
        }
        Object handler = (left instanceof LuaTable && right instanceof LuaTable)
                        || (left instanceof Proxy && right instanceof Proxy)
                ? shared(lua, left, right, "__eq")
                : null;
        return handler != null && Values.isTrue(lua.call(handler, left, right));
    }

    static boolean lessThan(Lua lua, @Nullable Object left, @Nullable Object right) {
        if (left instanceof Double first && right instanceof Double second) {
            return first < second;
        } else if (left instanceof String first && right instanceof String second) {
            return first.compareTo(second) < 0;
        }
        Object handler = shared(lua, left, right, "__lt");
        if (handler == null) {
            throw orderError(lua, left, right);
        }
        return Values.isTrue(lua.call(handler, left, right));
    }

    /** Returns {@code left <= right} for values that are not both numbers. */
    static boolean atMost(Lua lua, @Nullable Object left, @Nullable Object right) {
        if (left instanceof String first && right instanceof String second) {
            return first.compareTo(second) <= 0;
        }
        Object handler = shared(lua, left, right, "__le");
        if (handler != null) {
            return Values.isTrue(lua.call(handler, left, right));
        }
        handler = shared(lua, left, right, "__lt");
        if (handler == null) {
            throw orderError(lua, left, right);
        }
        return !Values.isTrue(lua.call(handler, right, left));
    }

    /** A comparison has a handler only if both sides have the same one. */
    private static @Nullable Object shared(Lua lua, @Nullable Object left, @Nullable Object right, String event) {
        Object handler = find(lua, left, event);
        return handler != null && Values.rawEquals(handler, find(lua, right, event)) ? handler : null;
    }

    private static LuaError orderError(Lua lua, @Nullable Object left, @Nullable Object right) {
        String first = Values.typeName(left);
        String second = Values.typeName(right);
        // Lua tells types apart by their third letter, and so takes a thread for a string.
        return lua.fault(
                first.charAt(2) == second.charAt(2)
                        ? "attempt to compare two " + first + " values"
                        : "attempt to compare " + first + " with " + second);
    }

    static LuaError typeError(Lua lua, String action, @Nullable Object value, int register) {
        Chunk.Label label = register < 0 ? null : lua.running().frame().label(register);
        String type = "a " + Values.typeName(value) + " value";
        String what = label == null || label.kind().equals(Chunk.Label.ITERATOR)
                ? type
                : label.kind() + " '" + Values.untilZero(label.name()) + "' (" + type + ")";
        return lua.fault("attempt to " + action + " " + what);
    }
}
