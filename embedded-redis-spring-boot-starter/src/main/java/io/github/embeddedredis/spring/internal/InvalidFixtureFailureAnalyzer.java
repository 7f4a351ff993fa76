package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.FixtureException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Explains a fixture that kept the application from starting. */
final class InvalidFixtureFailureAnalyzer extends AbstractFailureAnalyzer<InvalidFixtureException> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, InvalidFixtureException cause) {
        return new FailureAnalysis(
                cause.getMessage(),
                cause.getCause() instanceof FixtureException
                        ? "Correct the file. It holds one command a line, as typed into redis-cli."
                        : "Correct embedded-redis.fixtures, in the application's configuration or on"
                                + " @EnableEmbeddedRedis. A location is on the class path unless it has a prefix such"
                                + " as file:, and one that begins with optional: may be missing.",
                cause);
    }
}
