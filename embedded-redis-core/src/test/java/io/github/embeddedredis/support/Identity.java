package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Random;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObjectGenerator;

/** A key with its certificate for 127.0.0.1, made for this run of the tests. */
public record Identity(KeyPair keys, X509Certificate certificate) {
    public static final Identity AUTHORITY = create("authority", "EC", null, true);
    public static final Identity SERVER = AUTHORITY.issue("server", "RSA");
    public static final Identity CLIENT = AUTHORITY.issue("client", "EC");

    public Identity issue(String name, String algorithm) {
        return create(name, algorithm, this, false);
    }

    /** With no issuer, it signs itself. */
    public static Identity create(String name, String algorithm, Identity issuer, boolean authority) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
            if (algorithm.equals("RSA")) {
                generator.initialize(2048);
            }
            KeyPair keys = generator.generateKeyPair();
            X500Name subject = new X500Name("CN=" + name);
            var holder = new JcaX509v3CertificateBuilder(
                            issuer == null
                                    ? subject
                                    : new X500Name(issuer.certificate
                                            .getSubjectX500Principal()
                                            .getName()),
                            new BigInteger(64, new Random()),
                            Date.from(Instant.now().minus(Duration.ofDays(1))),
                            Date.from(Instant.now().plus(Duration.ofDays(1))),
                            subject,
                            keys.getPublic())
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(authority))
                    .addExtension(
                            Extension.subjectAlternativeName,
                            false,
                            new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1")))
                    .build(new JcaContentSignerBuilder("SHA256withECDSA")
                            .build((issuer == null ? keys : issuer.keys).getPrivate()));
            return new Identity(keys, new JcaX509CertificateConverter().getCertificate(holder));
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** Returns a context that trusts {@link #AUTHORITY} and has no key. */
    public static SSLContext anonymous() throws Exception {
        return context(null);
    }

    /** Returns a context that trusts {@link #AUTHORITY} and has this key. */
    public SSLContext context() throws Exception {
        return context(this);
    }

    private static SSLContext context(Identity own) throws Exception {
        KeyStore keyStore = KeyStore.getInstance("JKS");
        keyStore.load(null, null);
        if (own != null) {
            keyStore.setKeyEntry("own", own.keys.getPrivate(), new char[0], new X509Certificate[] {own.certificate});
        }
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(keyStore, new char[0]);
        KeyStore trustStore = KeyStore.getInstance("JKS");
        trustStore.load(null, null);
        trustStore.setCertificateEntry("authority", AUTHORITY.certificate);
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trustStore);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        return context;
    }

    /** Writes server.crt, server.key and ca.crt, and returns a builder that serves them on a free TLS port. */
    public EmbeddedRedis.Builder serve(Path directory) throws IOException {
        write(directory.resolve("server.crt"), certificate);
        write(directory.resolve("server.key"), new JcaPKCS8Generator(keys.getPrivate(), null));
        write(directory.resolve("ca.crt"), AUTHORITY.certificate);
        return EmbeddedRedis.builder()
                .tlsPort(0)
                .config("dir", directory.toString())
                .config("tls-cert-file", "server.crt")
                .config("tls-key-file", "server.key")
                .config("tls-ca-cert-file", "ca.crt");
    }

    /** Writes certificates and keys as PEM. */
    public static void write(Path file, Object... items) throws IOException {
        StringWriter text = new StringWriter();
        try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
            for (Object item : items) {
                if (item instanceof PemObjectGenerator generator) {
                    writer.writeObject(generator);
                } else {
                    writer.writeObject(item);
                }
            }
        }
        Files.writeString(file, text.toString());
    }
}
