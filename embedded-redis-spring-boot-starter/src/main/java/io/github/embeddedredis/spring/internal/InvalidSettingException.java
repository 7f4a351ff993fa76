package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.InvalidConfigException;

/** The server refused the value of a property, or of the annotation attribute that stands for it. */
final class InvalidSettingException extends IllegalArgumentException {

    private static final long serialVersionUID = 1L;

    private final String property;

    InvalidSettingException(String property, InvalidConfigException cause) {
        super("Invalid " + property + ": " + cause.getMessage(), cause);
        this.property = property;
    }

    String property() {
        return property;
    }
}
