package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** The certificate and key to show, and the authorities to trust, from the files that the parameters name. */
final class Credentials {
    private static final String CA_FILE = "tls-ca-cert-file";
    private static final String CA_DIRECTORY = "tls-ca-cert-dir";

    private final KeyManager[] keys;
    private final TrustManager[] trust;

    Credentials(Config config, boolean asClient) throws GeneralSecurityException, IOException {
        String prefix = asClient && config.path("tls-client-cert-file") != null ? "tls-client-" : "tls-";
        List<X509Certificate> chain = required(config, prefix + "cert-file").certificates();
        PrivateKey key = PrivateKeys.read(
                required(config, prefix + "key-file"),
                prefix,
                Text.fromWire(config.setting(prefix + "key-file-pass").text()),
                chain.get(0).getPublicKey());
        List<X509Certificate> authorities = authorities(config);
        if (chain.size() == 1) {
            complete(chain, authorities);
        }

        // The stores never leave memory. JKS spares the key derivations of PKCS#12, and takes a chain in any order.
        KeyStore own = KeyStore.getInstance("JKS");
        own.load(null, null);
        own.setKeyEntry("server", key, new char[0], chain.toArray(new X509Certificate[0]));
        KeyManagerFactory keyFactory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keyFactory.init(own, new char[0]);
        keys = keyFactory.getKeyManagers();

        // An empty store trusts nobody, where none at all would trust the JVM's public authorities.
        KeyStore trusted = KeyStore.getInstance("JKS");
        trusted.load(null, null);
        for (X509Certificate authority : authorities) {
            trusted.setCertificateEntry("authority" + trusted.size(), authority);
        }
        TrustManagerFactory trustFactory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trustFactory.init(trusted);
        trust = trustFactory.getTrustManagers();
    }

    /** Returns a context that knows no session yet. */
    SSLContext newContext() throws GeneralSecurityException {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys, trust, null);
        return context;
    }

    private static PemFile required(Config config, String parameter) {
        Path path = config.path(parameter);
        if (path == null) {
            throw new ConfigError(parameter, "TLS needs '" + parameter + "', which is not set");
        }
        return new PemFile(parameter, path);
    }

    private static List<X509Certificate> authorities(Config config) {
        List<X509Certificate> authorities = new ArrayList<>();
        Path file = config.path(CA_FILE);
        if (file != null) {
            authorities.addAll(new PemFile(CA_FILE, file).certificates());
        }
        Path directory = config.path(CA_DIRECTORY);
        if (directory != null) {
            for (Path entry : hashedFiles(directory)) {
                authorities.addAll(new PemFile(CA_DIRECTORY, entry).certificates());
            }
        }
        if (authorities.isEmpty() && !config.setting("tls-auth-clients").text().equals("no")) {
            throw directory != null
                    ? PemFile.error(CA_DIRECTORY, directory, "it holds no certificate named as 'openssl rehash' does")
                    : new ConfigError(
                            CA_FILE,
                            "checking clients' certificates needs '" + CA_FILE + "' or '" + CA_DIRECTORY
                                    + "': set one, or set 'tls-auth-clients' to no");
        }
        return authorities;
    }

    /** Redis trusts only the files that are named by a hash, so a stray certificate beside them must not count. */
    private static List<Path> hashedFiles(Path directory) {
        try (Stream<Path> entries = Files.list(directory)) {
            return entries.filter(entry -> entry.getFileName().toString().matches("[0-9a-f]{8}\\.\\d+"))
                    .filter(Files::isRegularFile)
                    .toList();
        } catch (IOException | UncheckedIOException failure) {
            throw PemFile.error(CA_DIRECTORY, directory, "it is not a directory that can be read");
        }
    }

    /** Adds a lone certificate's issuers from among the authorities, as OpenSSL does. */
    private static void complete(List<X509Certificate> chain, List<X509Certificate> authorities) {
        for (int i = 0; i < chain.size(); i++) {
            X509Certificate last = chain.get(i);
            authorities.stream()
                    .filter(issuer -> !chain.contains(issuer) && isIssuedBy(last, issuer))
                    .findFirst()
                    .ifPresent(chain::add);
        }
    }

    private static boolean isIssuedBy(X509Certificate certificate, X509Certificate issuer) {
        if (!certificate.getIssuerX500Principal().equals(issuer.getSubjectX500Principal())) {
            return false;
        }
        try {
            certificate.verify(issuer.getPublicKey());
            return true;
        } catch (GeneralSecurityException namesake) {
            return false;
        }
    }
}
