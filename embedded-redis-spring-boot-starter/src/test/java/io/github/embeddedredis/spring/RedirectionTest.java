package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.assertTemplateReachesServer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Reply;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.Redisson;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.redisson.spring.starter.RedissonAutoConfigurationV2;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.context.PropertyPlaceholderAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.boot.autoconfigure.data.redis.RedisProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import redis.clients.jedis.Jedis;

@ExtendWith(OutputCaptureExtension.class)
class RedirectionTest {

    private static final ApplicationContextRunner FORCED =
            Fixtures.RUNNER.withUserConfiguration(Fixtures.Annotated.class);
    private static final String WARNING = "has a Redis address of its own";

    @RegisterExtension
    final Decoy decoy = new Decoy();

    static Stream<Arguments> clientsAndProduction() {
        return Stream.of(
                        "~host=127.0.0.1; ~port=PORT",
                        "~url=rediss://app:production@DECOY",
                        "~url=${NO_SUCH_VARIABLE}; ~host=${NO_SUCH_VARIABLE}; ~port=${NO_SUCH_VARIABLE}",
                        "~sentinel.master=m; ~sentinel.nodes=DECOY; ~sentinel.password=production",
                        "~cluster.nodes[0]=DECOY; ~lettuce.read-from=replica",
                        "~masterreplica.nodes=DECOY",
                        "~port=PORT; ~ssl.enabled=true; ~ssl.bundle=production",
                        "~port=PORT; ~username=app; ~password=production",
                        "~port=PORT; ~username=app; ~password=production; embedded-redis.password=s3cret")
                .map(properties -> properties.replace("~", "spring.data.redis."))
                .flatMap(properties ->
                        Stream.of("lettuce", "jedis", "redisson").map(client -> Arguments.of(client, properties)));
    }

    @ParameterizedTest
    @MethodSource("clientsAndProduction")
    void clientReachesOnlyTheEmbeddedServer(String client, String production, CapturedOutput output) {
        using(client).withPropertyValues(decoy.properties(production)).run(context -> {
            assertThat(context.getBean(RedisConnectionFactory.class).getClass().getSimpleName())
                    .startsWithIgnoringCase(client);
            assertTemplateReachesServer(context);
        });
        assertThat(output).doesNotContain(WARNING, "s3cret");
    }

    static Stream<Arguments> clientsAndUsers() {
        return Stream.of("~username=app; ~password=p+w@", "~url=redis://app:p+w%40@DECOY")
                .map(properties -> properties.replace("~", "spring.data.redis."))
                .flatMap(properties ->
                        Stream.of("lettuce", "jedis", "redisson").map(client -> Arguments.of(client, properties)));
    }

    @ParameterizedTest
    @MethodSource("clientsAndUsers")
    void clientKeepsAUserThatTheEmbeddedServerHas(String client, String production, CapturedOutput output) {
        using(client)
                .withPropertyValues(decoy.properties(production))
                .withPropertyValues(
                        "embedded-redis.config.user[0]=default off",
                        "embedded-redis.config.user[1]=app on >p+w@ ~app:* &* +@all")
                .run(context -> {
                    StringRedisTemplate template = context.getBean(StringRedisTemplate.class);
                    assertThat(template.opsForValue().increment("app:n")).isOne();
                    assertThatRuntimeException()
                            .isThrownBy(() -> template.hasKey("other"))
                            .withStackTraceContaining("NOPERM");
                    assertThat(context.getBean(RedisProperties.class))
                            .extracting("username", "password")
                            .containsExactly("app", "p+w@");
                });
        assertThat(output).doesNotContain("p+w@");
    }

    @Test
    void annotationMayRepeatUsersAndRenames() {
        Fixtures.RUNNER.withUserConfiguration(WithUsers.class).run(context -> {
            EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
            assertThat(redis.call("ACL", "USERS")).hasToString("[a, b, default]");
            assertThat(redis.call("COMMAND", "INFO", "keys", "flushall").asList())
                    .allMatch(Reply::isNull);
        });
    }

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(config = {"user a on", "rename-command KEYS ''", "user=b on", "rename-command FLUSHALL ''"})
    static class WithUsers {}

    @Test
    void decoyNoticesAClientThatIsNotRedirected() throws IOException {
        using("jedis")
                .withPropertyValues(
                        decoy.properties(
                                "embedded-redis.enabled=false; spring.data.redis.url=redis://DECOY; spring.data.redis.timeout=100ms"))
                .run(context -> assertThatRuntimeException()
                        .isThrownBy(
                                () -> context.getBean(StringRedisTemplate.class).hasKey("k")));
        assertThat(decoy.takeConnections()).isPositive();
    }

    @Test
    void enabledPropertyTakesOverToo() {
        Fixtures.withVariables(Fixtures.RUNNER, Map.of("SPRING_DATA_REDIS_CLUSTER_NODES", decoy.address()))
                .withPropertyValues("embedded-redis.enabled=true")
                .run(Fixtures::assertTemplateReachesServer);
    }

    @Test
    void redissonIgnoresItsOwnConfiguration(@TempDir Path directory) throws IOException {
        String yaml = "{singleServerConfig: {address: 'redis://" + decoy.address() + "'}}";
        Path file = Files.writeString(directory.resolve("redisson.yml"), yaml);
        using("redisson")
                .withPropertyValues("spring.redis.redisson.config=" + yaml)
                .run(Fixtures::assertTemplateReachesServer);
        using("redisson")
                .withPropertyValues("spring.redis.redisson.file=" + file.toUri())
                .run(Fixtures::assertTemplateReachesServer);
    }

    @ParameterizedTest
    @CsvSource({"lettuce, true", "lettuce, false", "jedis, true", "redisson, true"})
    void connectionDetailsBeanIsOutranked(String client, boolean primary) {
        using(client)
                .withBean(
                        "production",
                        RedisConnectionDetails.class,
                        () -> Fixtures.detailsOf(decoy.port()),
                        definition -> definition.setPrimary(primary))
                .run(Fixtures::assertTemplateReachesServer);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lettuce", "jedis"})
    void redisConfigurationBeansAreOutranked(String client) {
        using(client)
                .withBean(
                        RedisStandaloneConfiguration.class,
                        () -> new RedisStandaloneConfiguration("127.0.0.1", decoy.port()))
                .withBean(
                        RedisSentinelConfiguration.class,
                        () -> new RedisSentinelConfiguration("m", Set.of(decoy.address())))
                .withBean(
                        RedisClusterConfiguration.class, () -> new RedisClusterConfiguration(List.of(decoy.address())))
                .run(context -> {
                    assertTemplateReachesServer(context);
                    assertThat(context).getBeans(RedisConfiguration.class).hasSize(3);
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"spring.data.redis.database=3", "spring.data.redis.url=redis://DECOY/3"})
    void databaseIsKept(String property) {
        FORCED.withPropertyValues(decoy.properties(property)).run(context -> {
            context.getBean(StringRedisTemplate.class).opsForValue().set("k", "v");
            assertThat(context.getBean(EmbeddedRedis.class)
                            .call("INFO", "keyspace")
                            .asString())
                    .contains("db3:keys=1");
        });
    }

    @Test
    void boundPropertiesDescribeTheEmbeddedServer() {
        FORCED.withPropertyValues(
                        decoy.properties(
                                "spring.data.redis.url=redis://DECOY; spring.data.redis.username=app;"
                                        + " spring.data.redis.password=production; spring.data.redis.ssl.enabled=true; spring.data.redis.client-name=kept"))
                .run(context -> {
                    RedisProperties properties = context.getBean(RedisProperties.class);
                    assertThat(properties.getPort())
                            .isEqualTo(context.getBean(EmbeddedRedis.class).port());
                    assertThat(properties)
                            .extracting("url", "username", "password")
                            .containsOnlyNulls();
                    assertThat(properties.getSsl().isEnabled()).isFalse();
                    assertThat(properties.getClientName()).isEqualTo("kept");
                });
    }

    @Test
    void valueInjectionSeesTheEmbeddedServer(CapturedOutput output) {
        FORCED.withConfiguration(AutoConfigurations.of(PropertyPlaceholderAutoConfiguration.class))
                .withUserConfiguration(FactoryFromValues.class)
                .withPropertyValues(
                        decoy.properties(
                                "spring.data.redis.port=PORT; spring.data.redis.url=redis://DECOY; embedded-redis.password=p@ss w/rd"))
                .run(context -> {
                    assertTemplateReachesServer(context);
                    EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
                    Environment environment = context.getEnvironment();
                    assertThat(environment.getProperty("local.redis.host")).isEqualTo(redis.host());
                    assertThat(environment.getProperty("local.redis.port", Integer.class))
                            .isEqualTo(redis.port());
                    try (Jedis jedis = new Jedis(URI.create(environment.getProperty("spring.data.redis.url")))) {
                        assertThat(jedis.exists("probe")).isTrue();
                    }
                });
        assertThat(output).doesNotContain(WARNING);
    }

    @Test
    void factoryWithAFixedAddressIsNamedInAWarning(CapturedOutput output) {
        FORCED.withBean(
                        "fixedLettuce",
                        RedisConnectionFactory.class,
                        () -> new LettuceConnectionFactory("127.0.0.1", decoy.port()))
                .withBean(
                        "fixedJedis",
                        RedisConnectionFactory.class,
                        () -> new JedisConnectionFactory(new RedisStandaloneConfiguration("127.0.0.1", decoy.port())))
                .withBean(
                        "fixedCluster",
                        RedisConnectionFactory.class,
                        () -> new LettuceConnectionFactory(new RedisClusterConfiguration(List.of(decoy.address()))))
                .withBean(
                        "fixedRedisson",
                        RedissonClient.class,
                        this::lazyRedisson,
                        definition -> definition.setDestroyMethodName("shutdown"))
                .run(context -> assertThat(context).hasNotFailed());
        assertThat(output)
                .contains(
                        "'fixedLettuce' " + WARNING,
                        "'fixedJedis' " + WARNING,
                        "'fixedCluster' " + WARNING,
                        "'fixedRedisson' " + WARNING);
    }

    private RedissonClient lazyRedisson() {
        Config config = new Config().setLazyInitialization(true);
        config.useSingleServer().setAddress("redis://" + decoy.address());
        return Redisson.create(config);
    }

    private static ApplicationContextRunner using(String client) {
        return client.equals("redisson")
                ? FORCED.withConfiguration(AutoConfigurations.of(RedissonAutoConfigurationV2.class))
                : FORCED.withPropertyValues("spring.data.redis.client-type=" + client);
    }

    @Configuration(proxyBeanMethods = false)
    static class FactoryFromValues {
        @Bean
        LettuceConnectionFactory factory(
                @Value("${spring.data.redis.host}") String host,
                @Value("${spring.data.redis.port}") int port,
                @Value("${spring.data.redis.password:}") String password) {
            RedisStandaloneConfiguration address = new RedisStandaloneConfiguration(host, port);
            address.setPassword(password);
            return new LettuceConnectionFactory(address);
        }
    }
}
