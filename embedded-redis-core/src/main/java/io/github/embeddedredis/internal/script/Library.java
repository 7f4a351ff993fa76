package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.lua.LuaFunction;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one {@code FUNCTION LOAD} has defined.
 *
 * @param name the name in its shebang
 * @param source all that was loaded, with the shebang
 * @param functions in the order of their registration
 */
public record Library(String name, String source, List<Library.Member> functions) {
    /**
     * A function that {@code FCALL} can run.
     *
     * @param name its name as it was registered
     * @param description what its author says of it
     * @param flags what it declares
     * @param callback its code
     */
    public record Member(String name, @Nullable String description, Set<ScriptFlag> flags, LuaFunction callback) {}

    /** Redis speaks of libraries whether the name is a library's or a function's. */
    static void checkName(String name) {
        if (!name.matches("\\w+")) {
            throw CommandError.err("Library names can only contain letters, numbers, or underscores(_) and must be at "
                    + "least one character long");
        }
    }
}
