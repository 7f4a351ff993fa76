package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** Reads the unsigned numbers in stream ids and cursors. */
final class Unsigned {
    private Unsigned() {}

    /** Is as lenient as C's {@code strtoull} about white space, a sign and zeros, but refuses a plain negative long. */
    static @Nullable Long parse(Slice text) {
        long plain = Numbers.parse(text, 0);
        if (plain != 0) {
            return plain < 0 ? null : plain;
        }
        int at = 0;
        while (at < text.length() && (text.at(at) == ' ' || (text.at(at) >= '\t' && text.at(at) <= '\r'))) {
            at++;
        }
        boolean negated = at < text.length() && text.at(at) == '-';
        if (negated || (at < text.length() && text.at(at) == '+')) {
            at++;
        }
        if (at == text.length()) {
            return null;
        }
        long value = 0;
        for (; at < text.length(); at++) {
            int digit = text.at(at) - '0';
            if (digit < 0 || digit > 9 || Long.compareUnsigned(value, Long.divideUnsigned(-1L - digit, 10)) > 0) {
                return null;
            }
            value = value * 10 + digit;
        }
        return negated ? -value : value;
    }
}
