package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.assertTemplateReachesServer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisTopology;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.redisson.spring.starter.RedissonAutoConfigurationV2;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.autoconfigure.ssl.SslBundleRegistrar;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundleKey;
import org.springframework.boot.ssl.SslStoreBundle;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.connection.RedisConnectionFactory;

@ExtendWith(OutputCaptureExtension.class)
class TlsTest {

    private static final String PASSWORD = "k3ystore";

    @TempDir
    static Path directory;

    @RegisterExtension
    final Decoy decoy = new Decoy();

    /** Each signs itself and trusts itself. Only the first has a name under which this machine is reached. */
    @BeforeAll
    static void makeCertificates() throws Exception {
        for (String name : List.of("localhost", "production")) {
            String keytool =
                    Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
            Process process = new ProcessBuilder(Stream.concat(
                                    Stream.of(keytool),
                                    Stream.of(
                                            ("-genkeypair -keyalg EC -alias own -dname CN=~ -ext san=dns:~ -keystore ~.p12"
                                                            + " -storepass " + PASSWORD)
                                                    .replace("~", name)
                                                    .split(" ")))
                            .toList())
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(directory.resolve("keytool.log").toFile())
                    .start();
            assertThat(process.waitFor()).isZero();
            KeyStore store = store(name);
            write(name + ".crt", "CERTIFICATE", store.getCertificate("own").getEncoded());
            write(
                    name + ".key",
                    "PRIVATE KEY",
                    store.getKey("own", PASSWORD.toCharArray()).getEncoded());
        }
    }

    private static KeyStore store(String name) throws Exception {
        return KeyStore.getInstance(directory.resolve(name + ".p12").toFile(), PASSWORD.toCharArray());
    }

    private static void write(String file, String label, byte[] content) throws Exception {
        Files.writeString(
                directory.resolve(file),
                "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                        .formatted(label, Base64.getMimeEncoder().encodeToString(content)));
    }

    private static SslBundle localhost() throws Exception {
        return SslBundle.of(SslStoreBundle.of(store("localhost"), PASSWORD, null), SslBundleKey.of(PASSWORD));
    }

    /** A tilde stands for the starter's prefix. */
    private ApplicationContextRunner runner(String client, String settings) {
        ApplicationContextRunner runner = Fixtures.RUNNER
                .withUserConfiguration(Fixtures.Annotated.class)
                .withPropertyValues(decoy.properties(
                        "spring.data.redis.url=rediss://DECOY; spring.data.redis.ssl.bundle=elsewhere"))
                .withPropertyValues(
                        "spring.ssl.bundle.jks.production.keystore.location="
                                + directory.resolve("production.p12").toUri(),
                        "spring.ssl.bundle.jks.production.keystore.password=" + PASSWORD,
                        "spring.ssl.bundle.pem.both.keystore.certificate="
                                + directory.resolve("localhost.crt").toUri(),
                        "spring.ssl.bundle.pem.both.keystore.private-key="
                                + directory.resolve("localhost.key").toUri(),
                        "spring.ssl.bundle.pem.both.truststore.certificate="
                                + directory.resolve("localhost.crt").toUri(),
                        "spring.ssl.bundle.pem.trust.truststore.certificate="
                                + directory.resolve("localhost.crt").toUri(),
                        "embedded-redis.config.dir=" + directory)
                .withPropertyValues(settings.replace("~", "embedded-redis.").split("; "));
        return client.equals("redisson")
                ? runner.withConfiguration(AutoConfigurations.of(RedissonAutoConfigurationV2.class))
                : runner.withPropertyValues("spring.data.redis.client-type=" + client);
    }

    private static void assertUsesTls(ApplicationContext context) {
        assertTemplateReachesServer(context);
        EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
        assertThat(redis.call("CLIENT", "LIST").asString().lines())
                .isNotEmpty()
                .allMatch(client -> client.contains(" laddr=127.0.0.1:" + redis.tlsPort() + " "));
    }

    static Stream<Arguments> clientsAndSettings() {
        return Stream.of(
                        "~ssl.bundle=production; ~password=s3cret",
                        "~ssl.bundle=both; ~config.tls-auth-clients=yes; ~config.port=0",
                        "~ssl.bundle=both; ~ssl.client-bundle=trust",
                        "~config.tls-port=FREE; ~config.tls-cert-file=production.crt; ~config.tls-key-file=production.key; "
                                + "~config.tls-ca-cert-file=production.crt")
                .flatMap(settings ->
                        Stream.of("lettuce", "jedis", "redisson").map(client -> Arguments.of(client, settings)));
    }

    @ParameterizedTest
    @MethodSource("clientsAndSettings")
    void clientsConnectOverTls(String client, String settings, CapturedOutput output) {
        runner(client, settings.replace("FREE", "" + Fixtures.freePort())).run(context -> {
            assertThat(context.getBean(RedisConnectionFactory.class).getClass().getSimpleName())
                    .startsWithIgnoringCase(client);
            assertUsesTls(context);
        });
        assertThat(output).contains("rediss://127.0.0.1:").doesNotContain("address of its own", "s3cret", PASSWORD);
    }

    @ParameterizedTest
    @CsvSource({
        "lettuce, cluster, 0",
        "jedis, cluster, FREE",
        "redisson, cluster, FREE",
        "lettuce, sentinel, FREE",
        "jedis, sentinel, 0",
        "redisson, sentinel, FREE"
    })
    void clientsOfATopologyConnectOverTls(String client, String topology, String plainPort) {
        runner(
                        client,
                        "~ssl.bundle=production; ~topology=" + topology + "; ~config.port="
                                + plainPort.replace("FREE", "" + Fixtures.freePort()))
                .run(context -> {
                    assertTemplateReachesServer(context);
                    assertThat(context.getBean(EmbeddedRedisTopology.class).nodes())
                            .allSatisfy(node -> assertThat(node.call("CLIENT", "LIST", "TYPE", "normal")
                                            .asString()
                                            .lines())
                                    .allMatch(line -> line.contains(" laddr=127.0.0.1:" + node.tlsPort() + " ")));
                });
    }

    @Test
    void aNamedClientBundleIsCheckedAsInProduction() {
        runner("lettuce", "~ssl.bundle=production; ~ssl.client-bundle=trust")
                .run(context -> assertThatRuntimeException()
                        .isThrownBy(() -> assertTemplateReachesServer(context))
                        .withStackTraceContaining("SSLHandshakeException"));
    }

    @Test
    void theDerivedBundleTrustsNoOtherCertificate() throws Exception {
        SslBundle other = localhost();
        runner("jedis", "~ssl.bundle=production")
                .withBean(EmbeddedRedisCustomizer.class, () -> builder -> builder.tls(other.createSslContext()))
                .run(context -> assertThatRuntimeException()
                        .isThrownBy(() -> assertTemplateReachesServer(context))
                        .withRootCauseInstanceOf(CertificateException.class));
    }

    @Test
    void aBundleMayComeFromARegistrar() throws Exception {
        SslBundle bundle = localhost();
        runner("lettuce", "~ssl.bundle=coded")
                .withConfiguration(AutoConfigurations.of(SslAutoConfiguration.class))
                .withBean(SslBundleRegistrar.class, () -> registry -> registry.registerBundle("coded", bundle))
                .run(TlsTest::assertUsesTls);
    }

    @Test
    void aCustomizersContextLeavesClientsOnThePlainPort() throws Exception {
        SslBundle bundle = localhost();
        runner("lettuce", "~hz=10")
                .withBean(EmbeddedRedisCustomizer.class, () -> builder -> builder.tls(bundle.createSslContext()))
                .run(Fixtures::assertTemplateReachesServer);
    }

    @Test
    void theBundlesOptionsReachTheServer() {
        runner(
                        "lettuce",
                        "~ssl.bundle=both; spring.ssl.bundle.pem.both.options.ciphers=TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256")
                .run(context -> {
                    assertUsesTls(context);
                    assertThat(Fixtures.config(context, "tls-protocols")).isEqualTo("TLSv1.2");
                    assertThat(Fixtures.config(context, "tls-ciphers"))
                            .isEqualTo("TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256");
                });
    }

    @Test
    void propertiesDescribeThePlainPortUnlessThereIsNone() {
        for (String port : List.of("~port=0", "~config.port=0")) {
            runner("lettuce", "~ssl.bundle=both; spring.data.redis.ssl.enabled=true; " + port)
                    .run(context -> {
                        boolean secure = port.contains("config");
                        assertThat(context.getEnvironment().getProperty("spring.data.redis.url"))
                                .isEqualTo(context.getBean(EmbeddedRedis.class)
                                        .uri()
                                        .toString())
                                .startsWith(secure ? "rediss:" : "redis:");
                        assertThat(context.getEnvironment().getProperty("spring.data.redis.ssl.enabled", Boolean.class))
                                .isEqualTo(secure);
                    });
        }
    }

    @Test
    void aBundleThatCannotServeIsNamed() {
        runner("lettuce", "~ssl.bundle=missing")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll("embedded-redis.ssl.bundle", "'missing'"));
        runner("lettuce", "~ssl.bundle=trust")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll("embedded-redis.ssl.bundle", "private key"));
    }
}
