package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.ClusterCases;
import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a node says and does in cluster mode. */
class ClusterModeTest {
    @AutoClose
    private EmbeddedRedisCluster cluster;

    private static EmbeddedRedis.Builder builder() {
        return EmbeddedRedis.builder().config("loglevel", "nothing");
    }

    private static String id(EmbeddedRedis node) {
        return node.call("CLUSTER", "MYID").asString();
    }

    private static void assertRefuses(EmbeddedRedis node, String error, String command, Object... arguments) {
        assertThatThrownBy(() -> node.call(command, arguments))
                .isInstanceOf(ErrorReplyException.class)
                .hasMessageStartingWith(error);
    }

    @ParameterizedTest
    @MethodSource("io.github.embeddedredis.support.ClusterCases#all")
    void repliesAsRedisDid(Conversation conversation) throws Exception {
        cluster = builder().cluster(3, 1);

        new ClusterCases(cluster.nodes().stream().map(EmbeddedRedis::port).toList()).play(conversation);
    }

    @Test
    void aServerInClusterModeServesOnceItHasAllSlots() {
        try (EmbeddedRedisServer node =
                builder().config("cluster-enabled", "yes").start()) {
            assertThat(node.call("CLUSTER", "INFO").asString())
                    .contains("cluster_state:fail", "cluster_size:0", "cluster_known_nodes:1");
            assertThat(node.call("CLUSTER", "SLOTS").asList()).isEmpty();
            assertRefuses(node, "CLUSTERDOWN Hash slot not served", "GET", "bar");
            node.call("CLUSTER", "ADDSLOTS", 5061);
            assertRefuses(node, "CLUSTERDOWN The cluster is down", "GET", "bar");
            assertThat(node.call("SPUBLISH", "bar", "m").asLong()).isZero();
            node.call(
                    "CONFIG",
                    "SET",
                    "cluster-allow-reads-when-down",
                    "yes",
                    "cluster-allow-pubsubshard-when-down",
                    "no");
            assertThat(node.call("GET", "bar").isNull()).isTrue();
            assertRefuses(node, "CLUSTERDOWN The cluster is down and only accepts read commands", "SET", "bar", 1);
            assertRefuses(node, "CLUSTERDOWN The cluster is down", "SPUBLISH", "bar", "m");

            node.call("CLUSTER", "ADDSLOTSRANGE", 0, 5060, 5062, 16383);
            node.call("SET", "bar", 1);
            String id = id(node);
            node.restart();
            assertThat(node.call("CLUSTER", "NODES").asString())
                    .isEqualTo(id + " 127.0.0.1:" + node.port() + "@0 myself,master - 0 0 0 connected 0-16383\n");
            assertThat(node.call("HELLO").asMap().get("mode").asString()).isEqualTo("cluster");
            assertThat(Servers.info(node, "redis_mode")).isEqualTo("cluster");

            node.call("CLUSTER", "DELSLOTS", 5061);
            node.call("CLUSTER", "ADDSLOTS", 5061);
            assertThat(node.call("GET", "bar").asLong()).isOne();
            assertThat(node.call("CLUSTER", "BUMPEPOCH").asString()).isEqualTo("BUMPED 1");
            assertThat(node.call("CLUSTER", "BUMPEPOCH").asString()).isEqualTo("STILL 1");
            node.call("FLUSHALL");
            node.call("CLUSTER", "FLUSHSLOTS");
            assertThat(node.call("CLUSTER", "INFO").asString()).contains("cluster_slots_assigned:0");
        }
    }

    @Test
    void whatNeedsTheBusIsRefused() {
        cluster = builder().cluster(2);
        assertRefuses(
                cluster, "ERR CLUSTER MEET needs the cluster bus", "CLUSTER", "MEET", "127.0.0.1", cluster.port());
        assertRefuses(
                cluster,
                "ERR CLUSTER FORGET needs the cluster bus",
                "CLUSTER",
                "FORGET",
                id(cluster.nodes().get(1)));
        assertRefuses(cluster, "ERR CLUSTER RESET needs the cluster bus", "CLUSTER", "RESET");
        assertRefuses(cluster, "ERR CLUSTER SAVECONFIG is not supported", "CLUSTER", "SAVECONFIG");
        assertThat(cluster.call("CLUSTER", "LINKS").asList()).isEmpty();
    }

    @Test
    void badSettingsAreRefused() {
        assertThatThrownBy(() -> builder()
                        .config("cluster-enabled", "yes")
                        .config("replicaof", "127.0.0.1 " + Servers.freePort())
                        .start())
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContaining("not allowed in cluster mode");
        assertThatThrownBy(() -> builder().config("cluster-announce-ip", "a\nb"))
                .isInstanceOf(InvalidConfigException.class);
        assertThatThrownBy(
                        () -> builder().config("cluster-announce-port", "7000").cluster(2))
                .isInstanceOf(InvalidConfigException.class);
    }

    @Test
    void theReportsDescribeOneLayout() {
        cluster = builder().cluster(2, 1);
        List<EmbeddedRedisServer> nodes = cluster.nodes();
        List<String> ids = nodes.stream().map(ClusterModeTest::id).toList();
        cluster.clock().freeze();
        cluster.moveSlot(7, nodes.get(1));
        cluster.beginSlotMove(9, nodes.get(1));
        nodes.get(3).stop();
        String text = nodes.get(0).call("CLUSTER", "NODES").asString()
                + nodes.get(0).call("CLUSTER", "SLOTS").asList().subList(0, 2) + "\n"
                + nodes.get(0).call("CLUSTER", "SHARDS").asList().get(1);
        for (int i = 0; i < 4; i++) {
            text = text.replace(ids.get(i), "id" + i)
                    .replaceAll("\\b" + nodes.get(i).port() + "\\b", "port" + i);
        }
        assertThat(text.replace("" + cluster.clock().millis(), "now").replaceAll("offset, \\d+", "offset, n"))
                .isEqualTo("""
                id0 127.0.0.1:port0@0 myself,master - 0 0 1 connected 0-6 8-8191 [9->-id1]
                id1 127.0.0.1:port1@0 master - 0 now 2 connected 7 8192-16383
                id2 127.0.0.1:port2@0 slave id0 0 now 1 connected
                id3 127.0.0.1:port3@0 slave,fail id1 0 0 2 disconnected
                [[0, 6, [127.0.0.1, port0, id0, []], [127.0.0.1, port2, id2, []]], [7, 7, [127.0.0.1, port1, id1, []]]]
                [slots, [7, 7, 8192, 16383], nodes, [\
                [id, id1, port, port1, ip, 127.0.0.1, endpoint, 127.0.0.1, role, master, replication-offset, n, health, online], \
                [id, id3, port, port3, ip, 127.0.0.1, endpoint, 127.0.0.1, role, replica, replication-offset, n, health, fail]]]""");
        assertThat(nodes.get(1).call("CLUSTER", "NODES").asString()).contains("[9-<-" + ids.get(0) + "]");
        assertThat(cluster.call("CLUSTER", "REPLICAS", ids.get(0)).asList())
                .singleElement()
                .asString()
                .startsWith(ids.get(2))
                .endsWith(" 1 connected");
        assertThat(nodes.get(2).call("CLUSTER", "MYSHARDID"))
                .isEqualTo(nodes.get(0).call("CLUSTER", "MYSHARDID"))
                .isNotEqualTo(nodes.get(1).call("CLUSTER", "MYSHARDID"));
    }

    @Test
    void aNodeIsKnownByWhatItAnnounces() {
        cluster = builder().cluster(2);
        EmbeddedRedisServer asked = cluster.nodes().get(0);
        cluster.nodes().get(1).call("CONFIG", "SET", "cluster-announce-ip", "127.0.0.2", "cluster-announce-port", 7000);
        assertRefuses(asked, "MOVED 12182 127.0.0.2:7000", "GET", "foo");
        asked.call("CONFIG", "SET", "cluster-preferred-endpoint-type", "hostname");
        assertRefuses(asked, "MOVED 12182 ?:7000", "GET", "foo");
        cluster.nodes().get(1).call("CONFIG", "SET", "cluster-announce-hostname", "localhost");
        assertRefuses(asked, "MOVED 12182 localhost:7000", "GET", "foo");
        asked.call("CONFIG", "SET", "cluster-preferred-endpoint-type", "unknown-endpoint");
        assertRefuses(asked, "MOVED 12182 :7000", "GET", "foo");
        assertThat(asked.call("CLUSTER", "SLOTS").toString())
                .contains("[(nil), 7000, ", "[ip, 127.0.0.2, hostname, localhost]");
    }

    @Test
    void waitersAndShardSubscribersAreToldWhenTheirSlotLeaves() throws IOException {
        cluster = builder().cluster(2, 1);
        EmbeddedRedisServer source = cluster.masterOf("bar");
        EmbeddedRedisServer target = cluster.masterOf("foo");
        try (Wire waiter = new Wire(source.port());
                Wire other = new Wire(source.port());
                Wire reader = new Wire(source.port());
                Wire subscriber = new Wire(cluster.replicasOf(source).get(0).port())) {
            cluster.call("XGROUP", "CREATE", "{bar}s", "g", "$", "MKSTREAM");
            waiter.send("BLPOP", "bar", "0");
            other.send("BLPOP", "b", "0");
            reader.send("XREADGROUP", "GROUP", "g", "c", "BLOCK", "0", "STREAMS", "{bar}s", ">");
            subscriber.call("SSUBSCRIBE", "b");
            subscriber.call("SSUBSCRIBE", "bar");
            eventually(
                    () -> assertThat(Servers.count(source, "blocked_clients")).isEqualTo(3));

            SlotMove move = cluster.beginSlotMove(5061, target);
            move.moveKey("{bar}s");
            assertThat(reader.read()).isEqualTo("-ASK 5061 127.0.0.1:" + target.port() + "\r\n");
            assertThat(Servers.count(source, "blocked_clients")).isEqualTo(2);
            move.finish();
            assertThat(waiter.read()).isEqualTo("-MOVED 5061 127.0.0.1:" + target.port() + "\r\n");
            assertThat(subscriber.read()).isEqualTo("*3\r\n$12\r\nsunsubscribe\r\n$3\r\nbar\r\n:1\r\n");
            cluster.call("RPUSH", "b", "x");
            assertThat(other.read()).isEqualTo("*2\r\n$1\r\nb\r\n$1\r\nx\r\n");
        }
    }

    @Test
    void aMasterForgetsTheKeysOfASlotThatAnotherHasTaken() {
        cluster = builder().cluster(3, 1);
        List<EmbeddedRedisServer> nodes = cluster.nodes();
        cluster.call("SET", "bar", 1);
        cluster.call("SET", "b", 1);
        nodes.get(2).call("CLUSTER", "SETSLOT", 5061, "NODE", id(nodes.get(1)));
        assertThat(cluster.masterOf(5061)).isSameAs(nodes.get(0));

        nodes.get(1).call("CLUSTER", "SETSLOT", 5061, "IMPORTING", id(nodes.get(0)));
        nodes.get(1).call("CLUSTER", "SETSLOT", 5061, "NODE", id(nodes.get(1)));
        assertThat(cluster.call("KEYS", "*")).hasToString("[b]");
        eventually(() -> assertThat(nodes.get(3).call("KEYS", "*")).hasToString("[b]"));
    }

    @Test
    void aMessageReachesEveryNodeOnceAndInOrder() throws IOException {
        cluster = builder().cluster(2, 1);
        List<Wire> subscribers = new ArrayList<>();
        for (EmbeddedRedisServer node : cluster.nodes()) {
            subscribers.add(new Wire(node.port()));
            subscribers.get(subscribers.size() - 1).call("SUBSCRIBE", "c");
        }
        // From a master, whose replica must not hear of it twice, and then from a replica.
        for (int publisher : List.of(0, 2)) {
            for (int i = 0; i < 200; i++) {
                assertThat(cluster.nodes()
                                .get(publisher)
                                .call("PUBLISH", "c", i)
                                .asLong())
                        .isOne();
            }
            cluster.nodes().get(0).call("SET", "bar", publisher);
            cluster.nodes().get(0).call("WAIT", 1, 0);
            for (Wire subscriber : subscribers) {
                for (int i = 0; i < 200; i++) {
                    assertThat(subscriber.read()).isEqualTo(Wire.encode("message", "c", "" + i));
                }
            }
        }
        for (Wire subscriber : subscribers) {
            assertThat(subscriber.call("PING")).contains("pong");
            subscriber.close();
        }
    }

    @Test
    void aNodeThatStandsStillDoesNotFillTheHeapWithMessages() {
        cluster = builder().cluster(2);
        EmbeddedRedisServer stalled = cluster.nodes().get(1);
        CompletableFuture<Void> standing = new CompletableFuture<>();
        CompletableFuture<Void> released = new CompletableFuture<>();
        stalled.extensions().after(Duration.ZERO, context -> {
            standing.complete(null);
            released.join();
        });
        standing.join();
        try {
            byte[] message = new byte[(int) (Runtime.getRuntime().maxMemory() / 16 / 100)];
            IntStream.range(0, 105).forEach(i -> cluster.nodes().get(0).call("PUBLISH", "c", message));
        } finally {
            released.complete(null);
        }
        assertThat(stalled.call("CLUSTER", "INFO").asString())
                .contains("total_cluster_links_buffer_limit_exceeded:5\r\n");
    }
}
