package io.github.embeddedredis.extension;

import org.jspecify.annotations.Nullable;

/** What an added command does. */
@FunctionalInterface
public interface CommandHandler {
    /**
     * Runs the command. A {@link CommandException}, or the error of a command that it calls, becomes the reply. Any other
     * exception is logged, and the client gets an internal error.
     *
     * @return the reply: null, text or a {@code byte[]} (a bulk string), a whole number, a {@code Double}, a
     *     {@code Boolean}, a {@link StatusReply}, a {@link io.github.embeddedredis.Reply}, or a {@code Collection} or
     *     {@code Map} of these
     */
    @Nullable
    Object handle(Invocation call);
}
