package io.github.embeddedredis;

import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.server.Fixture;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * A fixture could not be loaded, and the data are as they were. The message names the file, the line or the offset in an
 * RDB file, and the cause.
 */
public final class FixtureException extends EmbeddedRedisException {
    private static final long serialVersionUID = 1L;

    private final int line;

    FixtureException(String name, Fixture.Problem problem) {
        super(Text.oneLine(name + ", line " + problem.line() + ": " + problem.cause()), null);
        this.line = problem.line();
    }

    FixtureException(String name, RdbError error) {
        super(Text.oneLine(name + ", offset " + error.offset() + ": " + error.reason()), null);
        this.line = 0;
    }

    FixtureException(Path file, IOException cause) {
        super(
                Text.oneLine(file + ": "
                        + (cause instanceof NoSuchFileException
                                ? "there is no such file"
                                : "it cannot be read (" + cause.getMessage() + ")")),
                cause);
        this.line = 0;
    }

    /** Returns the line's number, counted from one, or zero if the fault is not in a line. */
    public int line() {
        return line;
    }
}
