package io.github.embeddedredis.spring.internal;

import org.jspecify.annotations.Nullable;

/** A fixture is missing, cannot be read, or has a bad line. */
final class InvalidFixtureException extends IllegalArgumentException {

    private static final long serialVersionUID = 1L;

    InvalidFixtureException(String origin, @Nullable String problem, @Nullable Throwable cause) {
        super("Embedded Redis could not load " + origin + ": " + problem, cause);
    }
}
