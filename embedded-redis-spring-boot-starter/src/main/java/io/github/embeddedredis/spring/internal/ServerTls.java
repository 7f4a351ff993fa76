package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.ssl.PropertiesSslBundle;
import org.springframework.boot.autoconfigure.ssl.SslProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.io.ApplicationResourceLoader;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.ssl.SslOptions;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.StringUtils;

/** Applies {@code embedded-redis.ssl.*} to the server, and works out how its clients reach it. */
final class ServerTls {

    private static final String BUNDLE = EmbeddedRedisProperties.PREFIX + ".ssl.bundle";
    static final String CLIENT_BUNDLE = EmbeddedRedisProperties.PREFIX + ".ssl.client-bundle";

    private final @Nullable SslBundle server;
    private final @Nullable SslBundle client;

    /** Where auto-configured clients connect. With a bundle they use TLS. */
    record Target(String host, int port, @Nullable SslBundle bundle) {
        /** Returns where they reach other servers of the same topology. */
        <T> List<T> addresses(List<? extends EmbeddedRedis> servers, BiFunction<String, Integer, T> address) {
            return servers.stream()
                    .map(server -> address.apply(host, bundle == null ? server.port() : server.tlsPort()))
                    .collect(Collectors.toCollection(ArrayList::new));
        }
    }

    ServerTls(ConfigurableApplicationContext context) {
        Binder binder = Binder.get(ServerSettings.asWritten(context.getEnvironment()));
        this.server = bundle(BUNDLE, binder, context);
        this.client = bundle(CLIENT_BUNDLE, binder, context);
    }

    private static @Nullable SslBundle bundle(String property, Binder binder, ConfigurableApplicationContext context) {
        String name = binder.bind(property, String.class).orElse("");
        if (!StringUtils.hasText(name)) {
            return null;
        }
        // From the properties first: the server may be needed before Spring can make the SslBundles bean.
        SslProperties.Bundles declared =
                binder.bindOrCreate("spring.ssl", SslProperties.class).getBundle();
        ResourceLoader resources = ApplicationResourceLoader.get(context, true);
        if (declared.getPem().containsKey(name)) {
            return PropertiesSslBundle.get(declared.getPem().get(name), resources);
        }
        if (declared.getJks().containsKey(name)) {
            return PropertiesSslBundle.get(declared.getJks().get(name), resources);
        }
        SslBundles registered = context.getBeanProvider(SslBundles.class, false).getIfAvailable();
        if (registered == null || !registered.getBundleNames().contains(name)) {
            throw new NoSuchSslBundleException(
                    name,
                    property + " names the SSL bundle '" + name + "', which does not exist. Declare it under"
                            + " spring.ssl.bundle.pem or spring.ssl.bundle.jks.");
        }
        return registered.getBundle(name);
    }

    /** Comes before the other settings, so that {@code embedded-redis.config.*} wins. */
    void applyTo(EmbeddedRedis.Builder builder, boolean hasReplicas) {
        if (server == null) {
            return;
        }
        if (ClientBundles.hasStoreWithoutKey(server)) {
            throw new IllegalStateException(BUNDLE + " names an SSL bundle that has no keystore with a private key");
        }
        // A replica checks its master's certificate, which is its own.
        SslBundle trusting = hasReplicas && server.getStores().getTrustStore() == null
                ? ClientBundles.of(server).derive().orElse(server)
                : server;
        // Spring's servers ask for no client certificate unless they are told to.
        builder.tls(trusting.createSslContext()).config("tls-auth-clients", "no");
        SslOptions options = server.getOptions();
        String[] protocols = options.getEnabledProtocols();
        if (protocols != null) {
            builder.config("tls-protocols", String.join(" ", protocols));
        }
        String[] ciphers = options.getCiphers();
        if (ciphers != null) {
            Map<Boolean, String> lists = List.of(ciphers).stream()
                    .collect(Collectors.partitioningBy(
                            suite -> suite.toUpperCase(Locale.ROOT).contains("_WITH_"), Collectors.joining(":")));
            lists.forEach((older, list) -> builder.config(older ? "tls-ciphers" : "tls-ciphersuites", list));
            // An empty list means every suite to Redis, where the bundle meant none.
            if (protocols == null && lists.containsValue("")) {
                builder.config("tls-protocols", "".equals(lists.get(true)) ? "TLSv1.3" : "TLSv1.2");
            }
        }
    }

    Target targetOf(EmbeddedRedis redis) {
        if (!redis.hasTls()) {
            return new Target(redis.host(), redis.port(), null);
        }
        ClientBundles bundles = server != null ? ClientBundles.of(server) : ClientBundles.ofFiles(redis);
        SslBundle bundle = Optional.ofNullable(client).or(bundles::derive).orElse(null);
        if (bundle == null && redis.port() != redis.tlsPort()) {
            // A customizer's SSLContext does not tell what to trust.
            return new Target(redis.host(), redis.port(), null);
        }
        return new Target(
                bundles.certifiedName(redis.host()),
                redis.tlsPort(),
                bundle == null ? SslBundle.systemDefault() : bundle);
    }
}
