package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Identity;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.protocol.ProtocolVersion;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisProtocol;

/** Client libraries with production's settings: TLS alone, a client certificate, and an ACL user. */
class TlsClientsTest {
    private static final String LARGE = "é".repeat(500_000);

    @TempDir
    private Path directory;

    private EmbeddedRedis redis;

    @BeforeEach
    void start() throws IOException {
        redis = Identity.SERVER.serve(directory).tlsOnly().start();
        redis.call("ACL", "SETUSER", "app", "on", ">secret", "~app:*", "+@all");
        redis.call("ACL", "SETUSER", "default", "off");
    }

    @AfterEach
    void stop() {
        redis.close();
    }

    @ParameterizedTest
    @EnumSource(ProtocolVersion.class)
    void lettuce(ProtocolVersion protocol) {
        SslOptions ssl = SslOptions.builder()
                .sslContext(context -> context.trustManager(Identity.AUTHORITY.certificate())
                        .keyManager(Identity.CLIENT.keys().getPrivate(), Identity.CLIENT.certificate()))
                .build();
        RedisURI uri = RedisURI.builder(RedisURI.create(redis.uri()))
                .withAuthentication("app", "secret")
                .build();
        try (RedisClient client = RedisClient.create(uri)) {
            client.setOptions(ClientOptions.builder()
                    .protocolVersion(protocol)
                    .sslOptions(ssl)
                    .build());
            RedisCommands<String, String> commands = client.connect().sync();
            assertThat(commands.aclWhoami()).isEqualTo("app");
            commands.set("app:k", LARGE);
            assertThat(commands.get("app:k").equals(LARGE)).isTrue();
            assertThatThrownBy(() -> commands.get("other")).hasMessageStartingWith("NOPERM");
        }
    }

    @ParameterizedTest
    @EnumSource(RedisProtocol.class)
    @SuppressWarnings("deprecation") // Its other way takes keys only from files.
    void jedis(RedisProtocol protocol) throws Exception {
        var config = DefaultJedisClientConfig.builder()
                .protocol(protocol)
                .user("app")
                .password("secret")
                .timeoutMillis(30_000)
                .ssl(true)
                .sslSocketFactory(Identity.CLIENT.context().getSocketFactory())
                .build();
        try (Jedis jedis = new Jedis(new HostAndPort(redis.host(), redis.tlsPort()), config)) {
            assertThat(jedis.aclWhoAmI()).isEqualTo("app");
            jedis.set("app:k", LARGE);
            assertThat(jedis.get("app:k").equals(LARGE)).isTrue();
            assertThatThrownBy(() -> jedis.get("other")).hasMessageStartingWith("NOPERM");
        }
    }
}
