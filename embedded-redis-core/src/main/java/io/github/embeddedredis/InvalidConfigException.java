package io.github.embeddedredis;

import io.github.embeddedredis.internal.config.ConfigError;

/** A parameter that does not exist, or a value that does not fit. The message says which and why, and holds no password. */
public final class InvalidConfigException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final String parameter;

    InvalidConfigException(ConfigError error) {
        super(error.explanation());
        this.parameter = error.parameter();
    }

    /** Returns the parameter's name in {@code redis.conf}, or an empty string if the fault is not with one parameter. */
    public String parameter() {
        return parameter;
    }
}
