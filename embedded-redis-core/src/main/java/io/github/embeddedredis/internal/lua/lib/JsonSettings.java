package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.NativeFunction;
import io.github.embeddedredis.internal.lua.Values;
import java.util.List;

/** The settings of one {@code cjson}. Each has a function that changes it if given a value, and returns it. */
final class JsonSettings {
    final Choice sparseAsObject = new Choice("off", "off", "on");
    final Range sparseRatio = new Range(2, 0, Integer.MAX_VALUE);
    final Range sparseSafeLength = new Range(10, 0, Integer.MAX_VALUE);
    final Range encodeDepth = new Range(1000, 1, Integer.MAX_VALUE);
    final Range decodeDepth = new Range(1000, 1, Integer.MAX_VALUE);
    final Range precision = new Range(14, 1, 14);
    final Choice encodeInvalidNumbers = new Choice("off", "off", "on", "null");
    final Choice decodeInvalidNumbers = new Choice("on", "off", "on");

    void defineIn(LuaTable library) {
        library.define("encode_sparse_array", function(sparseAsObject, sparseRatio, sparseSafeLength))
                .define("encode_max_depth", function(encodeDepth))
                .define("decode_max_depth", function(decodeDepth))
                .define("encode_number_precision", function(precision))
                // Whether a buffer is reused makes no difference that a script could see.
                .define("encode_keep_buffer", function(new Choice("on", "off", "on")))
                .define("encode_invalid_numbers", function(encodeInvalidNumbers))
                .define("decode_invalid_numbers", function(decodeInvalidNumbers));
    }

    private static NativeFunction.Body function(Setting... settings) {
        return args -> {
            if (args.count() > settings.length) {
                throw args.badArgument(settings.length + 1, "found too many arguments");
            }
            for (int i = 0; i < settings.length; i++) {
                if (!args.isNil(i + 1)) {
                    settings[i].change(args, i + 1);
                }
                args.push(settings[i].shown());
            }
        };
    }

    private interface Setting {
        void change(Args args, int index);

        Object shown();
    }

    /** An integer within bounds. */
    static final class Range implements Setting {
        private final int least;
        private final int most;
        private int value;

        Range(int initial, int least, int most) {
            this.value = initial;
            this.least = least;
            this.most = most;
        }

        int value() {
            return value;
        }

        @Override
        public void change(Args args, int index) {
            int wanted = (int) args.integer(index);
            if (wanted < least || wanted > most) {
                // Redis blames the first argument, whichever it was.
                throw args.badArgument(1, "expected integer between " + least + " and " + most);
            }
            value = wanted;
        }

        @Override
        public Object shown() {
            return (double) value;
        }
    }

    /** One of a few words. Booleans stand for "on" and "off". */
    static final class Choice implements Setting {
        private final List<String> words;
        private String word;

        Choice(String initial, String... words) {
            this.word = initial;
            this.words = List.of(words);
        }

        boolean isOn() {
            return word.equals("on");
        }

        boolean isOff() {
            return word.equals("off");
        }

        @Override
        public void change(Args args, int index) {
            String wanted =
                    args.get(index) instanceof Boolean on ? (on ? "on" : "off") : Values.untilZero(args.string(index));
            if (!words.contains(wanted)) {
                throw args.badArgument(index, "invalid option '" + wanted + "'");
            }
            word = wanted;
        }

        @Override
        public Object shown() {
            return isOn() || isOff() ? Boolean.valueOf(isOn()) : word;
        }
    }
}
