package io.github.embeddedredis.internal.json;

import java.util.Locale;

/** The three values that are words. */
public enum JsonLiteral implements Json {
    NULL,
    FALSE,
    TRUE;

    private final String text = name().toLowerCase(Locale.ROOT);

    public String text() {
        return text;
    }

    @Override
    public String typeName() {
        return this == NULL ? "null" : "boolean";
    }

    @Override
    public long footprint() {
        return 0;
    }

    @Override
    public boolean isSame(Json other, boolean strictly) {
        return this == other;
    }
}
