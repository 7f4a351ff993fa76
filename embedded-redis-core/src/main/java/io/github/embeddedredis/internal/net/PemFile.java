package io.github.embeddedredis.internal.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.config.ConfigError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A PEM file that a parameter names. Its errors name both, and never quote the content. */
final class PemFile {
    private static final int MAX_BYTES = 8 << 20;
    private static final String BEGIN = "-----BEGIN ";
    private static final String DASHES = "-----";

    private final String parameter;
    private final Path path;
    private final List<Block> blocks = new ArrayList<>();

    /** What lies between a BEGIN and an END line. The encryption is the header {@code DEK-Info}, or empty. */
    record Block(String label, String encryption, String base64) {
        @Override
        public String toString() {
            return label;
        }
    }

    PemFile(String parameter, Path path) {
        this.parameter = parameter;
        this.path = path;
        String label = null;
        String encryption = "";
        StringBuilder base64 = new StringBuilder();
        for (String line : read().lines().map(String::strip).toList()) {
            if (label == null) {
                // A byte-order mark may stand in front.
                int begin = line.indexOf(BEGIN);
                if (begin >= 0 && line.endsWith(DASHES)) {
                    label = line.substring(begin + BEGIN.length()).replace(DASHES, "");
                    encryption = "";
                    base64.setLength(0);
                }
            } else if (line.startsWith("-----END ")) {
                blocks.add(new Block(label, encryption, base64.toString()));
                label = null;
            } else if (line.startsWith("DEK-Info:")) {
                encryption = line.substring(line.indexOf(':') + 1).strip();
            } else if (!line.contains(":")) {
                base64.append(line);
            }
        }
        if (label != null) {
            throw error("it is cut short: a BEGIN line has no END line");
        }
    }

    private String read() {
        // Opening a pipe or a device could hold the loop for ever.
        if (!Files.isRegularFile(path)) {
            throw error(Files.exists(path) ? "it is not a regular file" : "there is no such file");
        }
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw error("it is larger than 8 MB");
            }
            return new String(bytes, ISO_8859_1);
        } catch (IOException failure) {
            throw error("it cannot be read (" + failure.getClass().getSimpleName() + ")");
        }
    }

    /** Returns the certificates in their order, of which there is at least one. */
    List<X509Certificate> certificates() {
        List<X509Certificate> certificates = new ArrayList<>();
        for (Block block : blocks) {
            if (block.label().endsWith("CERTIFICATE")) {
                try {
                    certificates.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(decode(block))));
                } catch (CertificateException malformed) {
                    throw error("certificate " + (certificates.size() + 1) + " is malformed");
                }
            }
        }
        if (certificates.isEmpty()) {
            throw error("it holds no certificate in PEM format");
        }
        return certificates;
    }

    Block privateKey() {
        return blocks.stream()
                .filter(block -> block.label().endsWith("PRIVATE KEY"))
                .findFirst()
                .orElseThrow(() -> error("it holds no private key in PEM format"));
    }

    byte[] decode(Block block) {
        try {
            return Base64.getDecoder().decode(block.base64());
        } catch (IllegalArgumentException malformed) {
            throw error("its Base64 is malformed");
        }
    }

    ConfigError error(String reason) {
        return error(parameter, path, reason);
    }

    static ConfigError error(String parameter, Path path, String reason) {
        return new ConfigError(parameter, "cannot use '" + path + "' for '" + parameter + "': " + reason);
    }
}
