package io.github.embeddedredis;

import static io.github.embeddedredis.support.Identity.AUTHORITY;
import static io.github.embeddedredis.support.Identity.CLIENT;
import static io.github.embeddedredis.support.Identity.SERVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.net.Tls;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.TlsWire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Provider;
import java.util.List;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PKCS8Generator;
import org.bouncycastle.openssl.jcajce.JcaMiscPEMGenerator;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Certificates, keys and authorities in PEM files. */
class TlsFilesTest {
    private static final Provider WRITER = new BouncyCastleProvider();
    private static final String PASSWORD = "s3cret";

    @TempDir
    private Path directory;

    private void writeKey(Identity identity, String format, String cipher) throws Exception {
        var key = identity.keys().getPrivate();
        Object pem;
        if (format.equals("traditional")) {
            pem = new JcaMiscPEMGenerator(
                    key,
                    cipher == null
                            ? null
                            : new JcePEMEncryptorBuilder(cipher)
                                    .setProvider(WRITER)
                                    .build(PASSWORD.toCharArray()));
        } else if (cipher == null) {
            pem = new JcaPKCS8Generator(key, null);
        } else {
            pem = new JcaPKCS8Generator(
                    key,
                    new JceOpenSSLPKCS8EncryptorBuilder((ASN1ObjectIdentifier)
                                    PKCS8Generator.class.getField(cipher).get(null))
                            .setPRF(
                                    format.equals("pkcs8-sha1")
                                            ? PKCS8Generator.PRF_HMACSHA1
                                            : PKCS8Generator.PRF_HMACSHA256)
                            .setProvider(WRITER)
                            .setPassword(PASSWORD.toCharArray())
                            .build());
        }
        Identity.write(directory.resolve("server.key"), pem);
    }

    private static void assertServes(EmbeddedRedis.Builder builder, Identity server) throws Exception {
        try (EmbeddedRedis redis = builder.start()) {
            assertThat(TlsWire.ping(CLIENT.context(), redis.tlsPort()).getPeerCertificates()[0])
                    .isEqualTo(server.certificate());
        }
    }

    private void assertFails(EmbeddedRedis.Builder builder, String parameter, String file, String reason) {
        assertThatThrownBy(builder::start)
                .hasMessageContainingAll(
                        "'" + parameter + "'", directory.resolve(file).toString(), reason)
                .hasMessageNotContainingAny(PASSWORD, "MII")
                .hasNoCause()
                .isInstanceOfSatisfying(
                        InvalidConfigException.class,
                        error -> assertThat(error.parameter()).isEqualTo(parameter));
    }

    @ParameterizedTest
    @CsvSource({
        "RSA, pkcs8,",
        "EC, pkcs8,",
        "Ed25519, pkcs8,",
        "RSA, traditional,",
        "EC, traditional,",
        "RSA, traditional, AES-256-CBC",
        "RSA, traditional, DES-EDE3-CBC",
        "EC, traditional, AES-128-CBC",
        "RSA, pkcs8, AES_256_CBC",
        "EC, pkcs8, DES3_CBC",
        "EC, pkcs8-sha1, AES_192_CBC",
        "EC, pkcs8, PBE_SHA1_3DES"
    })
    void keysAreReadInEachFormat(String algorithm, String format, String cipher) throws Exception {
        Identity server = algorithm.equals("RSA") ? SERVER : AUTHORITY.issue("server", algorithm);
        EmbeddedRedis.Builder builder = server.serve(directory);
        writeKey(server, format, cipher);
        if (cipher != null) {
            assertFails(builder, "tls-key-file", "server.key", "'tls-key-file-pass' is not set");
            assertFails(
                    builder.config("tls-key-file-pass", PASSWORD + "?"),
                    "tls-key-file",
                    "server.key",
                    "does not decrypt");
        }
        assertServes(builder.config("tls-key-file-pass", PASSWORD), server);
    }

    @ParameterizedTest
    @CsvSource({
        "'', 'tls-client-key-file-pass'' is not set'",
        "wrong, 'tls-client-key-file-pass'' does not decrypt'",
        PASSWORD + ", 'first certificate in ''tls-client-cert-file'"
    })
    void theFaultsOfAReplicasKeyNameItsOwnParameters(String password, String reason) throws Exception {
        Path certificate = directory.resolve("replica.crt");
        Identity.write(certificate, SERVER.certificate());
        writeKey(CLIENT, "pkcs8", "AES_256_CBC");
        Config config = new Config();
        config.set("tls-client-cert-file", Text.toWire(certificate.toString()));
        config.set(
                "tls-client-key-file",
                Text.toWire(directory.resolve("server.key").toString()));
        config.set("tls-client-key-file-pass", password);
        assertThatThrownBy(() -> Tls.loadForClient(config, null, Log.system())).hasMessageContaining(reason);
    }

    @Test
    void oneFileMayHoldAChainAndItsKeyAmidOtherText() throws Exception {
        Identity intermediate = Identity.create("intermediate", "EC", AUTHORITY, true);
        Identity server = intermediate.issue("server", "EC");
        EmbeddedRedis.Builder builder = server.serve(directory);
        try (EmbeddedRedis withoutChain = builder.start()) {
            TlsWire.assertRefused(CLIENT.context(), withoutChain.tlsPort());
        }

        Path all = directory.resolve("all.pem");
        Identity.write(all, server.certificate(), server.keys().getPrivate(), intermediate.certificate());
        Files.writeString(
                all,
                "\uFEFF"
                        + Files.readString(all)
                                .replace("\n-----BEGIN", "\nBag: x\n-----BEGIN")
                                .replace("\n", "\r\n"));
        assertServes(builder.config("tls-cert-file", "all.pem").config("tls-key-file", "all.pem"), server);

        Identity.write(directory.resolve("ca.crt"), AUTHORITY.certificate(), intermediate.certificate());
        assertServes(builder.config("tls-cert-file", "server.crt"), server);
    }

    @Test
    void aDirectoryOfAuthoritiesCountsOnlyHashedNames() throws Exception {
        Path authorities = Files.createDirectory(directory.resolve("authorities"));
        EmbeddedRedis.Builder builder =
                SERVER.serve(directory).config("tls-ca-cert-file", "").config("tls-ca-cert-dir", "authorities");
        Identity.write(authorities.resolve("ca.crt"), AUTHORITY.certificate());
        assertFails(builder, "tls-ca-cert-dir", "authorities", "openssl rehash");
        Files.move(authorities.resolve("ca.crt"), authorities.resolve("1a2b3c4d.0"));
        assertServes(builder, SERVER);
    }

    @ParameterizedTest
    @CsvSource({
        "tls-cert-file, missing, no such file",
        "tls-key-file, missing, no such file",
        "tls-ca-cert-file, missing, no such file",
        "tls-ca-cert-dir, ca.crt, not a directory",
        "tls-cert-file, ., not a regular file",
        "tls-cert-file, server.key, no certificate",
        "tls-ca-cert-file, server.key, no certificate",
        "tls-key-file, server.crt, no private key"
    })
    void aWrongFileIsNamed(String parameter, String file, String reason) throws IOException {
        assertFails(SERVER.serve(directory).config(parameter, file), parameter, file, reason);
    }

    @ParameterizedTest
    @CsvSource({
        "tls-cert-file, server.crt, -----END.*, '', cut short",
        "tls-cert-file, server.crt, MII, AAA, malformed",
        "tls-key-file, server.key, MII, AAA, malformed",
        "tls-key-file, server.key, MII, M?I, Base64"
    })
    void aDamagedFileIsNamed(String parameter, String file, String from, String to, String reason) throws IOException {
        EmbeddedRedis.Builder builder = SERVER.serve(directory);
        Path path = directory.resolve(file);
        Files.writeString(path, Files.readString(path).replaceFirst(from, to));
        assertFails(builder, parameter, file, reason);
    }

    @ParameterizedTest
    @CsvSource({"RSA, RSA", "RSA, EC", "EC, EC", "EC, RSA"})
    void anotherCertificatesKeyIsRefused(String certified, String given) throws Exception {
        EmbeddedRedis.Builder builder = AUTHORITY.issue("server", certified).serve(directory);
        for (String format : List.of("pkcs8", "traditional")) {
            writeKey(given.equals("RSA") ? SERVER : CLIENT, format, null);
            assertFails(builder, "tls-key-file", "server.key", "not the key of");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"tls-cert-file", "tls-key-file", "tls-ca-cert-file"})
    void aMissingParameterIsNamed(String parameter) throws IOException {
        assertThatThrownBy(SERVER.serve(directory).config(parameter, "")::start)
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContaining("'" + parameter + "'");
    }
}
