package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.command.CommandSpec;

/** A command's behaviour. It validates first and changes afterwards, and refuses by throwing a {@code CommandError}. */
@FunctionalInterface
public interface Handler {
    void handle(Call call);

    /** Supplies a command's handler when the command is first used. */
    interface Linker {
        Handler link(CommandSpec command);
    }
}
