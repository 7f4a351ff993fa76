package io.github.embeddedredis;

import static io.github.embeddedredis.support.Identity.AUTHORITY;
import static io.github.embeddedredis.support.Identity.CLIENT;
import static io.github.embeddedredis.support.Identity.SERVER;
import static io.github.embeddedredis.support.TlsWire.assertRefused;
import static io.github.embeddedredis.support.TlsWire.ping;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.TlsWire;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ports and the {@code tls-*} parameters, at the start and while the server runs. */
class TlsParametersTest {
    private static final String SMALL = "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256";
    private static final String LARGE = "TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384";

    @TempDir
    private Path directory;

    private EmbeddedRedis.Builder builder;
    private EmbeddedRedis redis;

    @BeforeEach
    void start() throws IOException {
        builder = SERVER.serve(directory);
        redis = builder.start();
    }

    @AfterEach
    void stop() {
        redis.close();
    }

    private void set(Object... pairs) {
        redis.call("CONFIG", Stream.concat(Stream.of("SET"), Stream.of(pairs)).toArray());
    }

    private static Consumer<SSLSocket> protocol(String name) {
        return socket -> socket.setEnabledProtocols(new String[] {name});
    }

    private static Consumer<SSLSocket> suites(String... names) {
        return socket -> socket.setEnabledCipherSuites(names);
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void clientCertificatesAreNeededOptionalOrIgnored(String version) throws Exception {
        // Its issuer has the authority's name, so that the client offers it.
        Identity forged = Identity.create("authority", "EC", null, true).issue("client", "EC");
        int port = redis.tlsPort();
        ping(CLIENT.context(), port, protocol(version));
        assertRefused(Identity.anonymous(), port, protocol(version));
        assertRefused(forged.context(), port, protocol(version));

        set("tls-auth-clients", "optional");
        ping(Identity.anonymous(), port, protocol(version));
        assertRefused(forged.context(), port, protocol(version));

        set("tls-auth-clients", "no");
        SSLContext resuming = Identity.anonymous();
        ping(resuming, port, protocol(version));
        ping(forged.context(), port, protocol(version));

        set("tls-auth-clients", "yes");
        assertRefused(resuming, port, protocol(version));
    }

    @Test
    void withNoAuthorityNobodyIsTrusted() throws Exception {
        set("tls-auth-clients", "no", "tls-ca-cert-file", "");
        set("tls-auth-clients", "yes");
        assertRefused(CLIENT.context(), redis.tlsPort());
    }

    @Test
    void protocolsAndCiphersAreChosen() throws Exception {
        int port = redis.tlsPort();
        set("tls-ciphersuites", "TLS_CHACHA20_POLY1305_SHA256");
        assertThat(ping(CLIENT.context(), port).getCipherSuite()).isEqualTo("TLS_CHACHA20_POLY1305_SHA256");

        set("tls-protocols", "tlsv1.2", "tls-ciphers", "ECDHE-RSA-AES128-GCM-SHA256:ECDHE-RSA-AES256-GCM-SHA384");
        assertRefused(CLIENT.context(), port, protocol("TLSv1.3"));
        assertRefused(CLIENT.context(), port, suites("TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256"));
        assertThat(ping(CLIENT.context(), port, suites(LARGE, SMALL)).getCipherSuite())
                .isEqualTo(LARGE);
        set("tls-prefer-server-ciphers", "yes");
        assertThat(ping(CLIENT.context(), port, suites(LARGE, SMALL)).getCipherSuite())
                .isEqualTo(SMALL);
    }

    @ParameterizedTest
    @CsvSource({"TLSv1.2, yes", "TLSv1.2, no", "TLSv1.3, yes", "TLSv1.3, no"})
    void sessionsAreResumedOnlyIfCached(String version, String caching) throws Exception {
        set("tls-session-caching", caching);
        SSLContext context = CLIENT.context();
        SSLSession first = ping(context, redis.tlsPort(), protocol(version));
        Servers.eventually(() -> assertThat(System.currentTimeMillis()).isGreaterThan(first.getCreationTime()));
        // A resumed session keeps the time at which it was made.
        assertThat(ping(context, redis.tlsPort(), protocol(version)).getCreationTime() == first.getCreationTime())
                .isEqualTo(caching.equals("yes"));
    }

    @Test
    void settingAFileAgainReadsItAgainAndOldConnectionsStay() throws Exception {
        try (Wire old = TlsWire.connect(CLIENT.context(), redis.tlsPort())) {
            old.call("PING");
            Identity renewed = AUTHORITY.issue("renewed", "EC");
            renewed.serve(directory);
            assertThat(old.call("CONFIG", "SET", "tls-cert-file", "server.crt")).isEqualTo("+OK\r\n");
            assertThat(ping(CLIENT.context(), redis.tlsPort()).getPeerCertificates()[0])
                    .isEqualTo(renewed.certificate());
            assertThat(old.call("PING")).isEqualTo("+PONG\r\n");
        }
    }

    @ParameterizedTest
    @CsvSource({"tls-key-file, missing", "tls-protocols, SSLv3", "tls-ciphers, RC4", "tls-ciphersuites, TLS_NONE"})
    void aBadValueKeepsTheOldState(String parameter, String value) throws Exception {
        String before = redis.call("CONFIG", "GET", parameter, "timeout").toString();
        assertThatThrownBy(() -> set("timeout", 5, parameter, value))
                .hasMessage("ERR CONFIG SET failed (possibly related to argument '" + parameter
                        + "') - Unable to update TLS configuration. Check server logs.");
        assertThat(redis.call("CONFIG", "GET", parameter, "timeout").toString()).isEqualTo(before);
        ping(CLIENT.context(), redis.tlsPort());
        assertThatThrownBy(builder.config(parameter, value)::start).hasMessageContainingAll(parameter, value);
    }

    @Test
    void theOldStateIsKeptThoughItsFilesAreGone() throws Exception {
        int port = redis.tlsPort();
        Files.delete(directory.resolve("server.key"));
        assertThatThrownBy(() -> set("tls-key-file", "server.key")).hasMessageContaining("Unable to update TLS");
        assertThatThrownBy(() -> set("tls-port", redis.port()))
                .hasMessageContainingAll("'tls-port'", "Unable to listen");
        assertThat(redis.tlsPort()).isEqualTo(port);
        ping(CLIENT.context(), port);
    }

    @Test
    void aPortCanGoFromTlsToPlainAndBack() throws Exception {
        // One that the system picked could go to another JVM during the restart.
        int port = Servers.freePort();
        set("tls-port", port);
        set("tls-port", 0, "port", port);
        assertThat(redis.hasTls()).isFalse();
        assertThatThrownBy(redis::tlsUri).hasMessageContaining("no TLS port");
        try (Wire wire = new Wire(port)) {
            assertThat(wire.call("CONFIG", "SET", "port", "0", "tls-port", "" + port))
                    .isEqualTo("+OK\r\n");
        }
        redis.restart();
        assertThat(redis.uri()).hasToString("rediss://127.0.0.1:" + port);
        ping(CLIENT.context(), port);
    }

    @Test
    void thePlainPortCanBeLeftOut() throws Exception {
        // One server at a time may use the directory.
        redis.close();
        Path file = Files.writeString(directory.resolve("redis.conf"), "port 0\n");
        for (EmbeddedRedis.Builder only : List.of(
                builder.configFile(file),
                SERVER.serve(directory).config("port", "0"),
                EmbeddedRedis.builder().tlsOnly().tls(SERVER.context()))) {
            try (EmbeddedRedis secure = only.start()) {
                assertThat(secure.uri())
                        .isEqualTo(secure.tlsUri())
                        .hasScheme("rediss")
                        .hasPort(secure.port());
                assertThat(secure.call("CONFIG", "GET", "port")
                                .asMap()
                                .get("port")
                                .asString())
                        .isEqualTo("0");
                assertThat(Servers.count(secure, "tcp_port")).isEqualTo(secure.tlsPort());
                ping(CLIENT.context(), secure.tlsPort());
            }
        }
    }

    @Test
    void aTlsPortInUseIsNamedAndTheOtherIsNotLeftOpen() throws IOException {
        int plain = Servers.freePort();
        assertThatThrownBy(builder.port(plain).tlsPort(redis.tlsPort())::start)
                .isInstanceOfSatisfying(
                        ListenException.class, error -> assertThat(error.port()).isEqualTo(redis.tlsPort()));
        assertThatThrownBy(() -> new Wire(plain)).isInstanceOf(ConnectException.class);
    }

    @Test
    void aContextMustBeInitialised() throws Exception {
        assertThatThrownBy(EmbeddedRedis.builder().tls(SSLContext.getInstance("TLS"))::start)
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContaining("not initialized");
    }

    @Test
    void nothingOfTlsIsLoadedUnlessAskedFor() throws Exception {
        int port = Servers.freePort();
        try (JavaProcess server =
                new JavaProcess(directory, "-verbose:class", Main.class.getName(), "--port", "" + port)) {
            server.awaitOutput("Ready to accept connections");
            try (Wire wire = new Wire(port)) {
                assertThat(wire.call("CONFIG", "SET", "timeout", "1000")).isEqualTo("+OK\r\n");
            }
            assertThat(server.output())
                    .contains("internal.net.Connection")
                    .doesNotContain("javax.net.ssl", "sun.security.ssl", "internal.net.Tls");
        }
    }
}
