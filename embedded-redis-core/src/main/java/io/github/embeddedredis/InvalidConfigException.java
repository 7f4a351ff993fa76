package io.github.embeddedredis;

import io.github.embeddedredis.internal.config.ConfigError;
import java.util.Optional;

/** A parameter that does not exist, or a value that does not fit. The message says which and why, and holds no password. */
public final class InvalidConfigException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final String parameter;
    private final String nearestName;

    InvalidConfigException(ConfigError error) {
        super(error.explanation());
        this.parameter = error.parameter();
        this.nearestName = error.nearestName();
    }

    /** If the parameter does not exist, returns the name that is most like it, dashes and underscores aside. */
    public Optional<String> nearestName() {
        return nearestName.isEmpty() ? Optional.empty() : Optional.of(nearestName);
    }

    /** Returns the parameter's name in {@code redis.conf}, or an empty string if the fault is not with one parameter. */
    public String parameter() {
        return parameter;
    }
}
