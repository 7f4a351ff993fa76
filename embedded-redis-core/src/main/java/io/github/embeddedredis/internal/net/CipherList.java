package io.github.embeddedredis.internal.net;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Picks the JDK's cipher suites by OpenSSL's words. As there, an unknown word matches nothing. The choice is only ever
 * among the suites that the JVM enables, so no list can turn on a weak one.
 */
final class CipherList {
    private static final Pattern SUITE = Pattern.compile(
            "TLS_(?:(ECDHE|DHE)_)?(RSA|ECDSA|DSS)_WITH_(AES_128|AES_256|CHACHA20)_(GCM|CBC|POLY1305)_(\\w+)");

    private CipherList() {}

    /** Applies {@code tls-ciphers} to the suites of TLS 1.2 and earlier. */
    static List<String> upToTls12(String list, List<String> available) {
        List<String> allowed = new ArrayList<>(available);
        allowed.removeIf(suite -> !suite.contains("_WITH_"));
        if (list.isEmpty()) {
            return allowed;
        }
        List<String> chosen = new ArrayList<>();
        for (String rule : list.split("[:;, ]+", -1)) {
            List<String> wanted = List.of(rule.replaceFirst("^[-+!]", "").split("\\+", -1));
            Predicate<String> matches = suite -> words(suite).containsAll(wanted);
            if (rule.equals("@STRENGTH")) {
                chosen.sort(Comparator.comparing(suite -> suite.contains("_128_")));
            } else if (rule.startsWith("!")) {
                allowed.removeIf(matches);
                chosen.removeIf(matches);
            } else if (rule.startsWith("-")) {
                chosen.removeIf(matches);
            } else if (rule.startsWith("+")) {
                chosen.sort(Comparator.comparing(matches::test));
            } else {
                chosen.addAll(allowed.stream()
                        .filter(matches.and(suite -> !chosen.contains(suite)))
                        .toList());
            }
        }
        return chosen;
    }

    /** Applies {@code tls-ciphersuites} to the suites of TLS 1.3, which both name alike. */
    static List<String> tls13(String list, List<String> available) {
        return (list.isEmpty() ? available : List.of(list.split(":", -1)))
                .stream()
                        .map(String::strip)
                        .filter(suite ->
                                available.contains(suite) && !suite.contains("_WITH_") && !suite.endsWith("_SCSV"))
                        .distinct()
                        .toList();
    }

    /** Returns a suite's names, and the keywords that include it. */
    private static List<String> words(String suite) {
        List<String> words = new ArrayList<>(List.of(suite, "ALL", "DEFAULT"));
        Matcher parts = SUITE.matcher(suite);
        if (!parts.matches()) {
            return words;
        }
        String exchange = Objects.requireNonNullElse(parts.group(1), "");
        String signer = parts.group(2);
        String cipher = parts.group(3).replace("_", "");
        String mode = parts.group(4);
        String digest = parts.group(5);
        String ending = switch (mode) {
            case "GCM" -> "GCM-" + digest;
            case "CBC" -> digest;
            default -> mode;
        };
        words.add((exchange.isEmpty() ? "" : exchange + "-" + signer + "-") + cipher + "-" + ending);
        words.addAll(List.of("HIGH", "a" + signer, cipher, cipher.startsWith("AES") ? "AES" : cipher));
        words.addAll(
                switch (exchange) {
                    case "ECDHE" -> List.of("ECDHE", "EECDH", "kECDHE", "kEECDH", "ECDH");
                    case "DHE" -> List.of("DHE", "EDH", "kDHE", "kEDH", "DH");
                    default -> List.of("RSA", "kRSA");
                });
        // The bare word RSA means the key exchange, and a digest's name only its use as a MAC.
        if (!signer.equals("RSA")) {
            words.add(signer);
        }
        if (mode.equals("CBC")) {
            words.addAll(List.of("CBC", digest));
        } else if (mode.equals("GCM")) {
            words.add("AESGCM");
        }
        words.addAll(
                digest.equals("SHA")
                        ? List.of("SHA1", exchange.equals("ECDHE") ? "TLSv1" : "SSLv3")
                        : List.of("TLSv1.2"));
        return words;
    }
}
