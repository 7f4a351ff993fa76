package com.example.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@SpringBootTest(
        properties = {
            "spring.ssl.bundle.jks.redis.keystore.password=password",
            "spring.ssl.bundle.jks.redis.truststore.password=password",
            "embedded-redis.ssl.bundle=redis",
            "embedded-redis.config.tls-auth-clients=yes"
        })
class TlsTest extends ProductionSettings {

    @TempDir
    static Path directory;

    @BeforeAll
    static void makeKeyStore() throws Exception {
        ProcessBuilder keytool = new ProcessBuilder(
                "keytool -genkeypair -keyalg EC -dname CN=redis -keystore redis.p12 -storepass password".split(" "));
        keytool.command()
                .set(
                        0,
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString());
        assertThat(keytool.directory(directory.toFile()).start().waitFor()).isZero();
    }

    @DynamicPropertySource
    static void keyStore(DynamicPropertyRegistry registry) {
        for (String store : new String[] {"keystore", "truststore"}) {
            registry.add(
                    "spring.ssl.bundle.jks.redis." + store + ".location",
                    () -> directory.resolve("redis.p12").toUri().toString());
        }
    }

    @Test
    void everyConnectionIsOnTheTlsPort() {
        template.hasKey("k");
        assertThat(redis.call("CLIENT", "LIST").asString().lines())
                .isNotEmpty()
                .allMatch(client -> client.contains(" laddr=127.0.0.1:" + redis.tlsPort() + " "));
    }
}
