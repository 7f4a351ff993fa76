package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Text;
import java.io.PrintStream;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** The log of the stand-alone server, in the form of Redis's: on standard output, or appended to {@code logfile}. */
public final class StandaloneLog implements Log.Output {
    private final PrintStream out;
    private final long pid = ProcessHandle.current().pid();

    public StandaloneLog(PrintStream out) {
        this.out = out;
    }

    @Override
    public void write(Log.Level level, String line, @Nullable Throwable cause) {
        char mark = switch (level) {
            case DEBUG -> '.';
            case VERBOSE -> '-';
            case NOTICE -> '*';
            case WARNING, NOTHING -> '#';
        };
        StringBuilder text = new StringBuilder(pid + ":M " + timestamp() + " " + mark + " " + line);
        if (cause != null) {
            text.append(": ").append(Text.oneLine(cause.toString()));
            for (StackTraceElement frame : cause.getStackTrace()) {
                text.append(System.lineSeparator()).append("\tat ").append(frame);
            }
        }
        out.println(text);
        out.flush();
    }

    /** In UTC and by hand, because time zones and formatters would add to the start. */
    private static String timestamp() {
        long millis = System.currentTimeMillis();
        LocalDateTime now = LocalDateTime.ofEpochSecond(millis / 1000, 0, ZoneOffset.UTC);
        String month =
                "JanFebMarAprMayJunJulAugSepOctNovDec".substring(3 * now.getMonthValue() - 3, 3 * now.getMonthValue());
        return pad(now.getDayOfMonth(), 100) + " " + month + " " + now.getYear() + " " + pad(now.getHour(), 100) + ":"
                + pad(now.getMinute(), 100) + ":" + pad(now.getSecond(), 100) + "." + pad(millis % 1000, 1000);
    }

    private static String pad(long value, int power) {
        return Long.toString(power + value).substring(1);
    }
}
