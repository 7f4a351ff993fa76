package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds out what a script declares before it runs, and without compiling it. */
public final class DeclaredFlags {
    private DeclaredFlags() {}

    /** Whether a request of the group scripting may write, as far as that is known beforehand. */
    public static boolean mayWrite(Scripts scripts, CommandSpec command, Request request) {
        return switch (command.name()) {
            case "eval", "eval_ro" -> mayWrite(command, ofSource(request.get(1)));
            case "evalsha", "evalsha_ro" -> {
                ScriptCache.Script script = scripts.cache().find(request.get(1));
                yield mayWrite(command, script == null ? null : script.flags());
            }
            case "fcall", "fcall_ro" -> {
                Library.Member function = scripts.libraries().function(request.get(1));
                yield mayWrite(command, function == null ? null : function.flags());
            }
            default -> command.isWrite();
        };
    }

    private static boolean mayWrite(CommandSpec command, @Nullable Set<ScriptFlag> flags) {
        return flags == null ? !command.name().endsWith("_ro") : !flags.contains(ScriptFlag.NO_WRITES);
    }

    private static @Nullable Set<ScriptFlag> ofSource(Slice source) {
        try {
            return Shebang.scriptFlags(source.toString());
        } catch (CommandError malformed) {
            // The command itself reports that.
            return null;
        }
    }
}
