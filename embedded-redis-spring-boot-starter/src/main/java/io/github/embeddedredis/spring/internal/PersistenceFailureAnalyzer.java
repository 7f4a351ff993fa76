package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.PersistenceException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Explains why the server could not use its files. */
final class PersistenceFailureAnalyzer extends AbstractFailureAnalyzer<PersistenceException> {
    @Override
    protected FailureAnalysis analyze(Throwable failure, PersistenceException cause) {
        return new FailureAnalysis(
                "Embedded Redis could not start: " + cause.getMessage(),
                "No file was changed. Stop the other server, or repair or move away the file, or set embedded-redis.dir"
                        + " to another directory.",
                cause);
    }
}
