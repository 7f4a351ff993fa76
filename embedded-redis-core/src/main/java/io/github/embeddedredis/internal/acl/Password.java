package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.util.Slice;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A secret. Comparing two takes a time that does not depend on where they differ. */
final class Password {
    private final byte @Nullable [] clear;
    private byte @Nullable [] digest;

    private Password(byte @Nullable [] clear, byte @Nullable [] digest) {
        this.clear = clear;
        this.digest = digest;
    }

    /**
     * For a text that is in memory anyway: {@code requirepass}, or what a client offers. It is hashed only when that is
     * needed, because loading the JDK's digests would slow the first connection.
     */
    static Password clear(Slice text) {
        return new Password(text.toBytes(), null);
    }

    /** Keeps only the text's SHA-256. */
    static Password hashed(String text) {
        return new Password(null, clear(Slice.of(text)).digest());
    }

    static Password ofHash(String hex) {
        if (!hex.matches("[0-9a-f]{64}")) {
            throw new RuleError(
                    "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters");
        }
        return new Password(null, HexFormat.of().parseHex(hex));
    }

    /** The time that this takes depends only on the length of what was offered. */
    boolean matches(Password offered) {
        return (clear != null && offered.clear != null)
                ? MessageDigest.isEqual(offered.clear, clear)
                : MessageDigest.isEqual(offered.digest(), digest());
    }

    String hash() {
        return HexFormat.of().formatHex(digest());
    }

    private byte[] digest() {
        if (digest == null) {
            try {
                digest = MessageDigest.getInstance("SHA-256").digest(Objects.requireNonNull(clear));
            } catch (NoSuchAlgorithmException absent) {
                throw new IllegalStateException("Every JDK has SHA-256", absent);
            }
        }
        return digest;
    }
}
