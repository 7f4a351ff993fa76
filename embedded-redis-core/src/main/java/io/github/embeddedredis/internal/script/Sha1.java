package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.util.Slice;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The digest by which scripts are named. */
final class Sha1 {
    private Sha1() {}

    static String hex(Slice bytes) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-1");
            digest.update(bytes.array(), bytes.offset(), bytes.length());
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException missing) {
            throw new IllegalStateException("Every Java platform must have SHA-1", missing);
        }
    }
}
