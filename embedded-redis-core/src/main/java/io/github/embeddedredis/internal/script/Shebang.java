package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the line that may open a script, and must open a library. */
final class Shebang {
    private Shebang() {}

    /** Returns the Lua after the line. The line break stays, so that lines keep their numbers. */
    static String code(String source) {
        return source.startsWith("#!") ? source.substring(source.indexOf('\n')) : source;
    }

    /** Returns a script's flags, or null if it has no shebang and so declares nothing. */
    static @Nullable Set<ScriptFlag> scriptFlags(String source) {
        if (!source.startsWith("#!")) {
            return null;
        }
        List<Slice> words = words(source, "Invalid script shebang", "Invalid engine in script shebang");
        if (!words.get(0).toString().equals("#!lua")) {
            throw CommandError.err("Unexpected engine in script shebang: " + words.get(0));
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (Slice word : words.subList(1, words.size())) {
            String option = word.toString();
            if (!option.startsWith("flags=")) {
                throw CommandError.err("Unknown lua shebang option: " + option);
            }
            String names = option.substring("flags=".length());
            for (String name : names.isEmpty() ? new String[0] : names.split(",", -1)) {
                ScriptFlag flag = ScriptFlag.named(name);
                if (flag == null) {
                    throw CommandError.err("Unexpected flag in script shebang: " + name);
                }
                flags.add(flag);
            }
        }
        return flags;
    }

    static String libraryName(String source) {
        if (!source.startsWith("#!")) {
            throw CommandError.err("Missing library metadata");
        }
        List<Slice> words = words(source, "Invalid library metadata", "Invalid library metadata");
        String name = null;
        for (Slice word : words.subList(1, words.size())) {
            if (!word.keyword().startsWith("name=")) {
                throw CommandError.err("Invalid metadata value given: " + word);
            }
            if (name != null) {
                throw CommandError.err("Invalid metadata value, name argument was given multiple times");
            }
            name = word.toString().substring("name=".length());
        }
        if (name == null) {
            throw CommandError.err("Library name was not given");
        }
        Library.checkName(name);
        if (!words.get(0).is("#!lua")) {
            throw CommandError.err("Engine '" + words.get(0).toString().substring(2) + "' not found");
        }
        return name;
    }

    private static List<Slice> words(String source, String unended, String malformed) {
        int end = source.indexOf('\n');
        if (end < 0 || source.lastIndexOf(0, end) >= 0) {
            throw CommandError.err(unended);
        }
        List<Slice> words = Words.split(Slice.of(source.substring(0, end)));
        if (words == null) {
            throw CommandError.err(malformed);
        }
        return words;
    }
}
