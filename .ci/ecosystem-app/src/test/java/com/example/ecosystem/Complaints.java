package com.example.ecosystem;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.springframework.test.context.TestContextManager;

/** Keeps every warning and error in the log, and the notices of a lost connection, which Lettuce logs below those. */
public class Complaints extends AppenderBase<ILoggingEvent> {

    // Static, because Boot builds its logging anew for each context.
    private static final Queue<String> LOGGED = new ConcurrentLinkedQueue<>();

    @Override
    protected void append(ILoggingEvent event) {
        // One class's failure must not fail the next.
        boolean failedTest = event.getLoggerName().equals(TestContextManager.class.getName());
        // This warning measures the machine: on a busy one, the first script takes that long to load Lua.
        boolean slowCommand = event.getLoggerName().equals("io.github.embeddedredis")
                && event.getFormattedMessage().matches("The command .* held the event loop for \\d+ ms");
        if (failedTest || slowCommand) {
            return;
        }
        if (event.getLevel().isGreaterOrEqual(Level.WARN)
                || event.getThrowableProxy() != null
                || event.getLoggerName().endsWith("ConnectionWatchdog")) {
            LOGGED.add(event.getLoggerName() + ": " + event.getFormattedMessage());
        }
    }

    /** Returns what was logged since the last call. */
    static List<String> drain() {
        List<String> lines = new ArrayList<>();
        for (String line = LOGGED.poll(); line != null; line = LOGGED.poll()) {
            lines.add(line);
        }
        return lines;
    }
}
