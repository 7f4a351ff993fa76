package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Reply;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundleKey;
import org.springframework.boot.ssl.SslManagerBundle;
import org.springframework.boot.ssl.SslStoreBundle;
import org.springframework.boot.ssl.pem.PemContent;
import org.springframework.boot.ssl.pem.PemSslStore;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;

/**
 * Makes a bundle for clients out of the server's own certificate and key, so that turning TLS on takes one setting.
 *
 * @param certificates the server's, or none if they are not known
 * @param identity a bundle with the key that clients show
 */
record ClientBundles(Supplier<List<X509Certificate>> certificates, Supplier<Optional<SslBundle>> identity) {

    private static final int IP_ADDRESS = 7;

    static ClientBundles of(SslBundle server) {
        List<X509Certificate> own = certificatesOf(server);
        return new ClientBundles(() -> own, () -> Optional.of(server));
    }

    static ClientBundles ofFiles(EmbeddedRedis redis) {
        // One pattern, which is all that a server pinned to 6.2 takes.
        Map<String, Reply> config = redis.call("CONFIG", "GET", "*").asMap();
        Function<String, String> value =
                name -> Objects.requireNonNull(config.get(name)).asString();
        if (value.apply("tls-cert-file").isEmpty()) {
            return new ClientBundles(List::of, Optional::empty);
        }
        Function<String, PemContent> file =
                name -> read(Path.of(value.apply("dir")).resolve(value.apply(name)));
        Supplier<List<X509Certificate>> chain =
                () -> file.apply("tls-cert-file").getCertificates();
        return new ClientBundles(() -> chain.get().subList(0, 1), () -> {
            if (!value.apply("tls-auth-clients").equals("yes")) {
                return Optional.of(SslBundle.of(SslStoreBundle.NONE));
            }
            try {
                String password = value.apply("tls-key-file-pass");
                PemSslStore store = PemSslStore.of(
                        chain.get(), file.apply("tls-key-file").getPrivateKey(password.isEmpty() ? null : password));
                return Optional.of(SslBundle.of(new PemSslStoreBundle(store, null)));
            } catch (IllegalStateException unreadable) {
                throw new IllegalStateException(
                        "Clients need a certificate, and Spring cannot read tls-key-file for them. Convert it to"
                                + " PKCS#8, or set " + ServerTls.CLIENT_BUNDLE,
                        unreadable);
            }
        });
    }

    /** A bundle that is made of managers alone has no store to look into. */
    static boolean hasStoreWithoutKey(SslBundle bundle) {
        SslStoreBundle stores = bundle.getStores();
        return (stores.getKeyStore() != null || stores.getTrustStore() != null)
                && certificatesOf(bundle).isEmpty();
    }

    Optional<SslBundle> derive() {
        return identity.get().map(own -> certificates.get().isEmpty() ? own : pinned(own));
    }

    private SslBundle pinned(SslBundle own) {
        SslManagerBundle managers = SslManagerBundle.of(
                own.getManagers().getKeyManagerFactory(),
                SslManagerBundle.from(new PinnedTrust(certificates)).getTrustManagerFactory());
        return SslBundle.of(SslStoreBundle.NONE, SslBundleKey.NONE, own.getOptions(), own.getProtocol(), managers);
    }

    /** Clients check the name, and certificates for tests are more often made out to localhost than to its address. */
    String certifiedName(String host) {
        List<X509Certificate> known = certificates.get();
        return host.equals("127.0.0.1") && !known.isEmpty() && known.stream().noneMatch(one -> names(one, host))
                ? "localhost"
                : host;
    }

    private static boolean names(X509Certificate certificate, String address) {
        try {
            Collection<List<?>> names = certificate.getSubjectAlternativeNames();
            return names != null && names.contains(List.of(IP_ADDRESS, address));
        } catch (GeneralSecurityException malformed) {
            return false;
        }
    }

    private static List<X509Certificate> certificatesOf(SslBundle bundle) {
        KeyStore store = bundle.getStores().getKeyStore();
        List<X509Certificate> own = new ArrayList<>();
        try {
            if (store != null) {
                for (String alias : Collections.list(store.aliases())) {
                    if (store.isKeyEntry(alias) && store.getCertificate(alias) instanceof X509Certificate one) {
                        own.add(one);
                    }
                }
            }
            return own;
        } catch (GeneralSecurityException unloaded) {
            throw new IllegalStateException(unloaded);
        }
    }

    private static PemContent read(Path file) {
        try {
            return PemContent.load(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
