package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** The {@code tls-*} parameters as they were when it was made. A change makes a new one, and connections keep theirs. */
public final class Tls {
    private static final List<String> PROTOCOLS = List.of("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");

    private final Setting authenticate;
    private final Log log;
    private final TlsConnection.Buffers buffers;
    private final SSLContext context;
    private final SSLParameters parameters;
    // Set if sessions are not to be resumed. The JDK has no switch for that, but a new context remembers nothing.
    private final @Nullable Credentials uncached;

    private Tls(Config config, @Nullable SSLContext given, TlsConnection.Buffers buffers, Log log, boolean asClient)
            throws GeneralSecurityException, IOException {
        this.authenticate = config.setting("tls-auth-clients");
        this.buffers = buffers;
        this.log = log;
        if (given != null) {
            context = given;
            uncached = null;
        } else {
            Credentials credentials = new Credentials(config, asClient);
            uncached = config.setting("tls-session-caching").isYes() ? null : credentials;
            context = credentials.newContext();
            context.getServerSessionContext().setSessionCacheSize((int)
                    config.setting("tls-session-cache-size").number());
            context.getServerSessionContext().setSessionTimeout((int)
                    config.setting("tls-session-cache-timeout").number());
        }
        parameters = serverEngine(context).getSSLParameters();
        parameters.setProtocols(protocols(config.setting("tls-protocols"), List.of(parameters.getProtocols())));
        parameters.setCipherSuites(suites(config, List.of(parameters.getCipherSuites())));
        parameters.setUseCipherSuitesOrder(
                config.setting("tls-prefer-server-ciphers").isYes());
    }

    /**
     * Reads the parameters and their files, or throws a {@link ConfigError}.
     *
     * @param given stands in for the files and the session parameters
     * @param previous the one to be replaced, whose buffers are kept
     */
    public static Tls load(Config config, @Nullable SSLContext given, @Nullable Tls previous, Log log) {
        try {
            return new Tls(
                    config, given, previous == null ? new TlsConnection.Buffers() : previous.buffers, log, false);
        } catch (GeneralSecurityException | IOException | IllegalStateException failure) {
            throw new ConfigError("tls-port", "TLS cannot be set up: " + failure.getMessage());
        }
    }

    /** Likewise for connections to other servers, which show {@code tls-client-cert-file} if there is one. */
    public static Tls loadForClient(Config config, @Nullable SSLContext given, Log log) {
        try {
            return new Tls(config, given, new TlsConnection.Buffers(), log, true);
        } catch (GeneralSecurityException | IOException | IllegalStateException failure) {
            throw new ConfigError("tls-replication", "TLS cannot be set up: " + failure.getMessage());
        }
    }

    /** Begins the handshake on a connection to another server. As in Redis, its certificate is checked, but not its name. */
    Connection secureAsClient(Connection plain) throws IOException {
        try {
            SSLEngine engine = context.createSSLEngine();
            engine.setUseClientMode(true);
            engine.setSSLParameters(parameters);
            TlsConnection connection = new TlsConnection(plain, engine, buffers, log);
            connection.greet();
            return connection;
        } catch (RuntimeException failure) {
            throw new IOException(failure);
        }
    }

    /** Takes over a connection that was just accepted, and closes it if that fails. */
    public Connection secure(Connection plain) throws IOException {
        try {
            return new TlsConnection(plain, newEngine(), buffers, log);
        } catch (GeneralSecurityException | RuntimeException failure) {
            plain.close();
            throw new IOException(failure);
        }
    }

    private SSLEngine newEngine() throws GeneralSecurityException {
        SSLEngine engine = serverEngine(uncached == null ? context : uncached.newContext());
        engine.setSSLParameters(parameters);
        if (authenticate.isYes()) {
            engine.setNeedClientAuth(true);
        } else {
            engine.setWantClientAuth(authenticate.text().equals("optional"));
        }
        return engine;
    }

    private static SSLEngine serverEngine(SSLContext context) {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(false);
        return engine;
    }

    private static String[] protocols(Setting setting, List<String> enabled) {
        List<String> chosen = new ArrayList<>();
        for (String word : Text.words(setting.text().isEmpty() ? "TLSv1.2 TLSv1.3" : setting.text())) {
            chosen.add(PROTOCOLS.stream()
                    .filter(word::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> invalid(setting, "the protocols are " + String.join(", ", PROTOCOLS))));
        }
        chosen.retainAll(enabled);
        if (chosen.isEmpty()) {
            throw invalid(setting, "this JVM enables only " + String.join(", ", enabled));
        }
        return chosen.toArray(new String[0]);
    }

    private static String[] suites(Config config, List<String> enabled) {
        Setting modern = config.setting("tls-ciphersuites");
        Setting older = config.setting("tls-ciphers");
        return Stream.concat(
                        matched(modern, CipherList.tls13(modern.text(), enabled)),
                        matched(older, CipherList.upToTls12(older.text(), enabled)))
                .toArray(String[]::new);
    }

    private static Stream<String> matched(Setting setting, List<String> suites) {
        if (suites.isEmpty() && !setting.text().isEmpty()) {
            throw invalid(setting, "it matches no cipher suite that this JVM enables");
        }
        return suites.stream();
    }

    private static ConfigError invalid(Setting setting, String reason) {
        String name = setting.parameter().name();
        return new ConfigError(
                name, "invalid value '" + Text.fromWire(setting.text()) + "' for '" + name + "': " + reason);
    }
}
