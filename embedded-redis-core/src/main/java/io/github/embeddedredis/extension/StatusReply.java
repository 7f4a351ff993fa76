package io.github.embeddedredis.extension;

import java.util.Objects;

/**
 * A status reply, such as {@code +OK}.
 *
 * @param text its text; line breaks are sent as spaces
 */
public record StatusReply(String text) {
    /** The usual one. */
    public static final StatusReply OK = new StatusReply("OK");

    /** Refuses null. */
    public StatusReply {
        Objects.requireNonNull(text, "text");
    }
}
