package io.github.embeddedredis.internal.acl;

import java.security.SecureRandom;
import java.util.HexFormat;

/** The one source of chance that is not injected, because a server's seed must not give its passwords away. */
public final class PasswordGenerator {
    private PasswordGenerator() {}

    /** Returns hexadecimal digits with at least this many random bits. */
    public static String generate(int bits) {
        byte[] random = new byte[(bits + 7) / 8];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random).substring(0, (bits + 3) / 4);
    }
}
