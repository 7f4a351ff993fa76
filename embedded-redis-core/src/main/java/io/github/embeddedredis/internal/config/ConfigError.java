package io.github.embeddedredis.internal.config;

import io.github.embeddedredis.internal.util.Text;

/** A parameter or value that cannot be used. The message is the whole explanation, and holds no secret. */
public final class ConfigError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String parameter;
    private final String explanation;
    private final String nearestName;

    public ConfigError(String parameter, String explanation) {
        this(parameter, explanation, "");
    }

    ConfigError(String parameter, String explanation, String nearestName) {
        super(Text.oneLine(explanation));
        this.nearestName = nearestName;
        this.parameter = parameter;
        this.explanation = Text.oneLine(explanation);
    }

    /** The parameter at fault, or an empty string. */
    public String parameter() {
        return parameter;
    }

    public String explanation() {
        return explanation;
    }

    /** The known name that is most like an unknown one, or an empty string. */
    public String nearestName() {
        return nearestName;
    }

    /** Returns the same error with the place where it was found in front. */
    ConfigError at(String place) {
        return new ConfigError(parameter, place + ": " + explanation, nearestName);
    }
}
