package io.github.embeddedredis.internal.net;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;

/** Reads and prints IP addresses as Redis does. */
public final class Addresses {
    private Addresses() {}

    /** Resolves one word of {@code bind}, without its leading dash. */
    static InetAddress resolve(String word) throws UnknownHostException {
        return InetAddress.getByName(
                switch (word) {
                    case "*" -> "0.0.0.0";
                    case "::*" -> "::";
                    default -> word;
                });
    }

    /** Prints an address, with the longest run of zeros in an IPv6 one left out. */
    public static String text(InetAddress address) {
        String full = address.getHostAddress();
        if (!(address instanceof Inet6Address)) {
            return full;
        }
        String padded = ":" + full + ":";
        for (int zeros = 8; zeros > 1; zeros--) {
            int at = padded.indexOf(":0".repeat(zeros) + ":");
            if (at >= 0) {
                return full.substring(0, Math.max(0, at - 1)) + "::"
                        + full.substring(Math.min(full.length(), at + 2 * zeros));
            }
        }
        return full;
    }
}
