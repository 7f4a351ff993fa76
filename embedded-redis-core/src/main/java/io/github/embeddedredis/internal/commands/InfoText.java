package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Text;
import java.util.Locale;

/** The reply to {@code INFO} while it is written. */
final class InfoText {
    private final StringBuilder text = new StringBuilder();
    private final Config config;
    private final Stats stats;

    InfoText(Config config, Stats stats) {
        this.config = config;
        this.stats = stats;
    }

    void section(String name) {
        text.append(text.isEmpty() ? "# " : "\r\n# ").append(name).append("\r\n");
    }

    void size(String name, long bytes) {
        field(name, bytes);
        int unit = bytes == 0 ? 0 : (63 - Long.numberOfLeadingZeros(bytes)) / 10;
        field(
                name + "_human",
                unit == 0
                        ? bytes + "B"
                        : String.format(
                                Locale.ROOT, "%.2f%c", bytes / (double) (1L << (10 * unit)), "BKMGTPE".charAt(unit)));
    }

    void counter(String name, Counter counter) {
        field(name, stats.get(counter));
    }

    void setting(String name, String parameter) {
        field(name, config.setting(parameter).text());
    }

    /** Spring reads the reply as a properties file, in which a backslash starts an escape. */
    void field(String name, Object value) {
        text.append(Text.oneLine(name + ":" + value).replace('\\', '/')).append("\r\n");
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
