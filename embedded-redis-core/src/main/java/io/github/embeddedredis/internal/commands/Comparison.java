package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Xxh3;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The conditions on a key's present string that {@code SET} and {@code DELEX} take. */
enum Comparison {
    IFEQ(true, false),
    IFNE(false, false),
    IFDEQ(true, true),
    IFDNE(false, true);

    private static final int DIGEST_LENGTH = 16;

    private final boolean wantsEqual;
    private final boolean byDigest;

    Comparison(boolean wantsEqual, boolean byDigest) {
        this.wantsEqual = wantsEqual;
        this.byDigest = byDigest;
    }

    static @Nullable Comparison of(Slice option) {
        if (option.is("ifeq") || option.is("ifne")) {
            return option.is("ifeq") ? IFEQ : IFNE;
        }
        if (option.is("ifdeq")) {
            return IFDEQ;
        }
        return option.is("ifdne") ? IFDNE : null;
    }

    static String digest(Slice string) {
        return HexFormat.of().toHexDigits(Xxh3.hash(string));
    }

    /** A missing key equals nothing, and one of another type is {@code WRONGTYPE}. */
    boolean holds(@Nullable Entry entry, Slice operand) {
        if (entry == null) {
            return !wantsEqual;
        }
        Slice string = entry.string();
        if (byDigest && operand.length() != DIGEST_LENGTH) {
            throw CommandError.err("must be exactly 16 hexadecimal characters");
        }
        return wantsEqual == (byDigest ? operand.is(digest(string)) : operand.equals(string));
    }
}
