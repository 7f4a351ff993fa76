package io.github.embeddedredis.extension;

import java.util.Objects;

/** An error reply of an added command. */
public final class CommandException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Takes the reply with its code, such as {@code ERR no such counter}. Line breaks are sent as spaces. */
    public CommandException(String reply) {
        super(Objects.requireNonNull(reply, "reply"));
    }
}
