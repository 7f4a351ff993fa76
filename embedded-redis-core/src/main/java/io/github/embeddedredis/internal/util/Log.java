package io.github.embeddedredis.internal.util;

import org.jspecify.annotations.Nullable;

/** A server's log, filtered by Redis's {@code loglevel}. A message always stays on one line. */
public final class Log {
    /** Redis's levels, in rising order. */
    public enum Level {
        DEBUG,
        VERBOSE,
        NOTICE,
        WARNING,
        NOTHING
    }

    /** Where the lines go. */
    public interface Output {
        void write(Level level, String line, @Nullable Throwable cause);
    }

    private final Output output;
    private volatile Level threshold = Level.NOTICE;

    public Log(Output output) {
        this.output = output;
    }

    /** Logs through {@link System.Logger}, which is looked up at the first line because finding it is slow. */
    public static Log system() {
        return new Log(new Output() {
            @Override
            public void write(Level level, String line, @Nullable Throwable cause) {
                System.Logger.Level mapped = switch (level) {
                    case DEBUG -> System.Logger.Level.TRACE;
                    case VERBOSE -> System.Logger.Level.DEBUG;
                    case NOTICE -> System.Logger.Level.INFO;
                    case WARNING, NOTHING -> cause == null ? System.Logger.Level.WARNING : System.Logger.Level.ERROR;
                };
                System.getLogger("io.github.embeddedredis").log(mapped, line, cause);
            }
        });
    }

    public void setThreshold(Level threshold) {
        this.threshold = threshold;
    }

    public boolean isVerbose() {
        return threshold.compareTo(Level.VERBOSE) <= 0;
    }

    public void verbose(String message) {
        write(Level.VERBOSE, message, null);
    }

    public void notice(String message) {
        write(Level.NOTICE, message, null);
    }

    public void warning(String message) {
        write(Level.WARNING, message, null);
    }

    public void failure(String message, Throwable cause) {
        write(Level.WARNING, message, cause);
    }

    public void write(Level level, String message) {
        write(level, message, null);
    }

    private void write(Level level, String message, @Nullable Throwable cause) {
        if (level.compareTo(threshold) >= 0) {
            output.write(level, Text.oneLine(message), cause);
        }
    }
}
