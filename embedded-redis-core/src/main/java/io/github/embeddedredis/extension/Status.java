package io.github.embeddedredis.extension;

import java.util.Objects;

/**
 * A status reply, such as {@code +OK}.
 *
 * @param text its text; line breaks are sent as spaces
 */
public record Status(String text) {
    /** The usual one. */
    public static final Status OK = new Status("OK");

    /** Refuses null. */
    public Status {
        Objects.requireNonNull(text, "text");
    }
}
