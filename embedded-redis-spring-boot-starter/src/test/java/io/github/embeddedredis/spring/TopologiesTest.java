package io.github.embeddedredis.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisReplicated;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.EmbeddedRedisServer;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.redisson.spring.starter.RedissonAutoConfigurationV2;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.data.redis.RedisProperties;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.annotation.DirtiesContext;

@ExtendWith(OutputCaptureExtension.class)
class TopologiesTest {
    private static final String PRODUCTION =
            "~host=127.0.0.1; ~port=PORT; ~url=rediss://app:production@DECOY; ~cluster.nodes[0]=DECOY; ~cluster.nodes[1]=DECOY; ~cluster.max-redirects=7;"
                    + " ~sentinel.master=orders; ~sentinel.nodes[0]=DECOY; ~sentinel.username=watcher; ~sentinel.password=production";

    @RegisterExtension
    final Decoy decoy = new Decoy();

    private ApplicationContextRunner runner(String topology, String... more) {
        return Fixtures.RUNNER
                .withPropertyValues(decoy.properties(PRODUCTION.replace("~", "spring.data.redis.")))
                .withPropertyValues("embedded-redis.enabled=true", "embedded-redis.topology=" + topology)
                .withPropertyValues(more);
    }

    static Stream<Arguments> clientsAndTopologies() {
        return Stream.of("lettuce", "jedis", "redisson")
                .flatMap(client -> Stream.of(
                        Arguments.of(client, "replicated", EmbeddedRedisReplicated.class),
                        Arguments.of(client, "sentinel", EmbeddedRedisSentinel.class),
                        Arguments.of(client, "cluster", EmbeddedRedisCluster.class)));
    }

    @ParameterizedTest
    @MethodSource("clientsAndTopologies")
    void clientReachesOnlyTheEmbeddedNodes(String client, String topology, Class<?> type, CapturedOutput output) {
        ApplicationContextRunner runner = runner(topology, "embedded-redis.password=s3cret");
        (client.equals("redisson")
                        ? runner.withConfiguration(AutoConfigurations.of(RedissonAutoConfigurationV2.class))
                        : runner.withPropertyValues("spring.data.redis.client-type=" + client))
                .run(context -> {
                    assertThat(context.getBean(type)).isSameAs(context.getBean(EmbeddedRedis.class));
                    for (String key : List.of("a", "b", "c")) {
                        context.getBean(StringRedisTemplate.class).opsForValue().set(key, key);
                        assertThat(context.getBean(EmbeddedRedis.class)
                                        .call("GET", key)
                                        .asString())
                                .isEqualTo(key);
                    }
                });
        assertThat(output).doesNotContain("has a Redis address of its own", "s3cret");
    }

    @Test
    void theClustersPropertiesNameTheEmbeddedNodes() {
        runner(
                        "cluster",
                        "embedded-redis.masters=2",
                        "embedded-redis.replicas=0",
                        "spring.data.redis.lettuce.read-from=replica-preferred")
                .run(context -> {
                    RedisProperties properties = context.getBean(RedisProperties.class);
                    assertThat(properties.getCluster().getNodes())
                            .hasSize(2)
                            .isEqualTo(context.getBean(EmbeddedRedisCluster.class).nodes().stream()
                                    .map(node -> node.uri().getAuthority())
                                    .toList());
                    assertThat(properties.getCluster().getMaxRedirects()).isEqualTo(7);
                    assertThat(properties.getLettuce().getReadFrom()).isEqualTo("replica-preferred");
                    assertThat(properties.getSentinel()).isNull();
                });
    }

    @Test
    void theSentinelsPropertiesKeepOnlyTheMastersName() {
        runner("sentinel", "embedded-redis.sentinels=1")
                .withConfiguration(AutoConfigurations.of(RedissonAutoConfigurationV2.class))
                .run(context -> {
                    RedisProperties properties = context.getBean(RedisProperties.class);
                    assertThat(properties.getSentinel())
                            .extracting("master", "username", "password")
                            .containsExactly("orders", null, null);
                    assertThat(properties.getSentinel().getNodes())
                            .hasSize(1)
                            .containsExactlyElementsOf(
                                    context.getBean(EmbeddedRedisSentinel.class).sentinelAddresses());
                    assertThat(properties.getCluster()).isNull();
                    Fixtures.assertTemplateReachesServer(context);
                });
    }

    @Test
    void aListOfMasterAndReplicasIsNamedOnlyIfOneIsElsewhere(CapturedOutput output) {
        runner("replicated").run(context -> {
            EmbeddedRedisReplicated redis = context.getBean(EmbeddedRedisReplicated.class);
            Map.of("embedded", redis.replicas().get(0).port(), "stray", decoy.port())
                    .forEach((name, port) -> {
                        var nodes = new RedisStaticMasterReplicaConfiguration(redis.host(), redis.port());
                        nodes.addNode(redis.host(), port);
                        context.getAutowireCapableBeanFactory()
                                .initializeBean(
                                        new LettuceConnectionFactory(nodes) {
                                            @Override
                                            public void afterPropertiesSet() {
                                                // It is only looked at, and needs no client.
                                            }
                                        },
                                        name);
                    });
        });
        assertThat(output).contains("'stray' has a Redis address of its own").doesNotContain("'embedded' has");
    }

    @Test
    void lettuceKeepsTheRefreshThatTheApplicationSet() {
        runner("cluster", "spring.data.redis.lettuce.cluster.refresh.period=1h").run(context -> {
            ClusterClientOptions options = (ClusterClientOptions) context.getBean(LettuceConnectionFactory.class)
                    .getClientConfiguration()
                    .getClientOptions()
                    .orElseThrow();
            assertThat(options.getTopologyRefreshOptions().getRefreshPeriod()).hasHours(1);
            assertThat(options.getTopologyRefreshOptions().getAdaptiveRefreshTriggers())
                    .isEmpty();
        });
    }

    @Test
    void healthAndMetersCoverAllNodes() {
        runner("cluster", "embedded-redis.masters=2").run(context -> {
            EmbeddedRedisCluster cluster = context.getBean(EmbeddedRedisCluster.class);
            HealthIndicator health = context.getBean("embeddedRedisHealthIndicator", HealthIndicator.class);
            MeterRegistry meters = new SimpleMeterRegistry();
            context.getBean("embeddedRedisMeters", MeterBinder.class).bindTo(meters);
            List.of("a", "b").forEach(key -> cluster.call("SET", key, "v"));
            cluster.awaitReplicas();
            assertThat(cluster.masterOf("a")).isNotSameAs(cluster.masterOf("b"));

            for (int i = 0; i < 100; i++) {
                cluster.call("GET", "b");
            }
            assertThat(meters.get("embedded.redis.keys").gauge().value()).isEqualTo(2);
            double commands =
                    meters.get("embedded.redis.commands").functionCounter().count();

            EmbeddedRedisServer first = cluster.masterOf("a");
            first.stop();
            assertThat(health.health().getStatus()).isEqualTo(Status.UP);
            assertThat(health.health().getDetails()).containsEntry("keys", 2L);
            assertThat(health.health().getDetails().get("nodes").toString())
                    .contains(first.port() + "=stopped replica");
            assertThat(meters.get("embedded.redis.commands").functionCounter().count())
                    .isBetween(commands, commands + 50);

            cluster.masterOf("a").stop();
            assertThat(health.health().getStatus()).isEqualTo(Status.DOWN);
        });
    }

    @Test
    void theContextStopsAndStartsAllNodes() {
        runner("sentinel").run(context -> {
            EmbeddedRedisSentinel redis = context.getBean(EmbeddedRedisSentinel.class);
            context.stop();
            assertThat(Stream.concat(redis.nodes().stream(), redis.sentinels().stream()))
                    .noneMatch(EmbeddedRedis::isRunning);
            context.start();
            Fixtures.assertTemplateReachesServer(context);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "ring, replicas=1, topology",
        "cluster, masters=0, masters",
        "cluster, replicas=100, replicas",
        "sentinel, sentinels=0, sentinels"
    })
    void aBadSettingIsNamed(String topology, String setting, String named) {
        runner(topology, "embedded-redis." + setting)
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("embedded-redis." + named));
    }

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(topology = Topology.STANDALONE)
    record Alone(EmbeddedRedisServer server) {}

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(topology = Topology.CLUSTER, masters = 1, replicas = 2)
    record Clustered(EmbeddedRedisCluster cluster) {}

    @Test
    void theAnnotationWinsOverThePropertyWhereverItStands() {
        runner("cluster").withUserConfiguration(Alone.class).run(Fixtures::assertTemplateReachesServer);
        runner("sentinel")
                .withUserConfiguration(Fixtures.Annotated.class, Clustered.class)
                .run(context -> assertThat(
                                context.getBean(Clustered.class).cluster().nodes())
                        .hasSize(3));
    }

    @Nested
    @SpringBootTest(classes = Fixtures.Application.class)
    @EnableEmbeddedRedis(topology = Topology.REPLICATED, reset = Reset.BEFORE_EACH_TEST)
    @DirtiesContext // In a cached context Lettuce would keep dialling the stopped node's port, which a decoy may get.
    class AfterAFailover {
        @RepeatedTest(2)
        void aResetBringsBackTheFirstMasterAndItsData(
                @Autowired EmbeddedRedisReplicated redis, @Autowired StringRedisTemplate template) {
            assertThat(redis.nodes()).allMatch(node -> node.call("DBSIZE").asLong() == 0);
            template.opsForValue().set("k", "v");
            redis.failover();
            assertThatRuntimeException()
                    .isThrownBy(() -> template.opsForValue().set("k", "w"))
                    .withStackTraceContaining("READONLY");
            redis.master().stop();
        }
    }

    @Nested
    @SpringBootTest(classes = Fixtures.Application.class)
    @EnableEmbeddedRedis(topology = Topology.CLUSTER, reset = Reset.BEFORE_EACH_TEST)
    @DirtiesContext // Likewise.
    class InACluster {
        @RepeatedTest(3)
        void lettuceFollowsAStoppedMasterAndAReset(
                @Autowired EmbeddedRedisCluster cluster, @Autowired StringRedisTemplate template) {
            assertThat(cluster.nodes()).allMatch(EmbeddedRedis::isRunning);
            assertThat(template.opsForValue().increment("n")).isOne();
            cluster.masterOf("n").stop();
            assertThat(template.opsForValue().increment("n")).isEqualTo(2);
        }
    }
}
