package io.github.embeddedredis.internal.config;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;

/** One server's current value of a parameter. A class keeps the settings it needs, and so sees every change at once. */
public final class Setting {
    private final Parameter parameter;
    private volatile String text = "";
    private long number;

    Setting(Parameter parameter, String text) {
        this.parameter = parameter;
        assign(text);
    }

    public Parameter parameter() {
        return parameter;
    }

    /** Returns the value as {@code CONFIG GET} reports it. Redis leaves out the event class n when it prints A. */
    public String reported() {
        return parameter.kind().equals("events") ? text.replace("An", "A") : text;
    }

    /** Returns the value in its canonical form. This and {@link #isYes} may be read from any thread. */
    public String text() {
        return text;
    }

    public long number() {
        return number;
    }

    public boolean isYes() {
        return text.equals("yes");
    }

    void assign(String canonical) {
        number = Numbers.parse(Slice.of(canonical), 0);
        text = canonical;
    }
}
