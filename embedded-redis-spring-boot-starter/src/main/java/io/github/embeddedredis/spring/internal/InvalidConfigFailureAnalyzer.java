package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.InvalidConfigException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Explains a setting that the server refused. */
final class InvalidConfigFailureAnalyzer extends AbstractFailureAnalyzer<InvalidConfigException> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, InvalidConfigException cause) {
        InvalidSettingException setting = findCause(failure, InvalidSettingException.class);
        if (setting != null) {
            return new FailureAnalysis(
                    "Embedded Redis refused the property " + setting.property() + ": " + cause.getMessage(),
                    "Correct or remove " + setting.property()
                            + ", in the application's configuration or on @EnableEmbeddedRedis.",
                    cause);
        }
        return new FailureAnalysis(
                "Embedded Redis refused the parameter " + cause.parameter() + ": " + cause.getMessage(),
                "Correct the EmbeddedRedisCustomizer or other code that sets it, or the property "
                        + EmbeddedRedisProperties.propertyFor(cause.parameter()) + ".",
                cause);
    }
}
