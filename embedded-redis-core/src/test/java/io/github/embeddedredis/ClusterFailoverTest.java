package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.PickedPort;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes that stop, come back and change places. */
class ClusterFailoverTest {
    @AutoClose
    private EmbeddedRedisCluster cluster;

    private static EmbeddedRedis.Builder builder() {
        return EmbeddedRedis.builder().config("loglevel", "nothing");
    }

    private static String role(EmbeddedRedis node) {
        return Servers.info(node, "role");
    }

    @Test
    void aStoppedMasterIsReplacedAndComesBackAsAReplica() {
        cluster = builder().password("secret").cluster(3, 2);
        EmbeddedRedisServer old = cluster.masterOf("foo");
        cluster.call("SET", "foo", "x".repeat(8 << 20));
        old.stop();

        EmbeddedRedisServer successor = cluster.masterOf("foo");
        assertThat(successor.call("APPEND", "foo", "y").asLong()).isEqualTo((8 << 20) + 1);
        assertThat(successor.call("CLUSTER", "INFO").asString()).contains("cluster_state:ok", "cluster_my_epoch:4");
        assertThat(successor.call("WAIT", 1, 0).asLong()).isOne();

        old.start();
        assertThat(role(old)).isEqualTo("slave");
        old.call("READONLY");
        eventually(() -> assertThat(old.call("STRLEN", "foo").asLong()).isEqualTo((8 << 20) + 1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"NOSAVE", "NOW"})
    void shutdownIsAStopToo(String option) throws IOException {
        cluster = builder().cluster(1, 1);
        cluster.call("SET", "foo", 1);
        cluster.call("WAIT", 1, 0);
        try (Wire wire = new Wire(cluster.port())) {
            assertThat(wire.send("SHUTDOWN", option).isClosedByServer()).isTrue();
        }
        assertThat(cluster.call("INCR", "foo").asLong()).isEqualTo(2);
        assertThat(cluster.masters()).containsExactly(cluster.nodes().get(1));
    }

    @Test
    void withoutAReplicaTheClusterIsDown() throws IOException {
        cluster = builder().cluster(3);
        cluster.nodes().forEach(PickedPort::keep);
        EmbeddedRedisServer first = cluster.masterOf("bar");
        EmbeddedRedisServer third = cluster.masterOf("foo");
        cluster.call("SET", "foo", 1);
        try (Wire waiter = new Wire(first.port())) {
            waiter.send("BLPOP", "bar", "0");
            eventually(() -> assertThat(Servers.count(first, "blocked_clients")).isOne());
            third.stop();
            assertThat(waiter.read()).isEqualTo("-CLUSTERDOWN The cluster is down\r\n");
        }
        assertThat(first.call("CLUSTER", "INFO").asString()).contains("cluster_state:fail", "cluster_slots_fail:5461");
        assertThatThrownBy(() -> cluster.call("GET", "bar")).hasMessage("CLUSTERDOWN The cluster is down");
        assertThatThrownBy(() -> cluster.call("DBSIZE")).hasMessage("CLUSTERDOWN The cluster is down");
        assertThatIllegalStateException().isThrownBy(() -> cluster.failover(third));
        assertThatIllegalStateException().isThrownBy(() -> cluster.moveSlot(0, third));

        cluster.call("CONFIG", "SET", "cluster-require-full-coverage", "no");
        assertThat(cluster.call("INCR", "bar").asLong()).isOne();
        cluster.masters().get(1).stop();
        assertThatThrownBy(() -> cluster.call("GET", "bar")).hasMessage("CLUSTERDOWN The cluster is down");

        cluster.start();
        assertThat(cluster.call("GET", "foo").asLong()).isOne();
    }

    @Test
    void aReplicaThatMayNotTakeOverMustBeTold() {
        cluster = builder().config("cluster-replica-no-failover", "yes").cluster(1, 1);
        EmbeddedRedisServer replica = cluster.nodes().get(1);
        cluster.nodes().get(0).stop();
        assertThatThrownBy(() -> replica.call("GET", "foo")).hasMessageStartingWith("CLUSTERDOWN");
        assertThatThrownBy(() -> replica.call("CLUSTER", "FAILOVER"))
                .hasMessage("ERR Master is down or failed, please use CLUSTER FAILOVER FORCE");
        replica.call("CLUSTER", "FAILOVER", "FORCE");
        eventually(() -> assertThat(role(replica)).isEqualTo("master"));
        assertThat(cluster.call("INCR", "foo").asLong()).isOne();
    }

    @Test
    void aRestartOfAllKeepsRolesSlotsAndData() {
        cluster = builder().cluster(2, 1);
        cluster.nodes().forEach(PickedPort::keep);
        cluster.call("SET", "foo", 1);
        cluster.moveSlot(12182, cluster.failover(cluster.masters().get(0)));
        List<EmbeddedRedisServer> masters = cluster.masters();
        cluster.restart();
        assertThat(cluster.masters()).isEqualTo(masters);
        assertThat(masters.get(0).call("GET", "foo").asLong()).isOne();
        assertThat(cluster.nodes().stream().map(ClusterFailoverTest::role))
                .containsExactly("slave", "master", "master", "slave");
        cluster.restart(false);
        assertThat(cluster.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void aMasterThatHangsCanBeReplaced() {
        cluster = builder().cluster(2, 1);
        EmbeddedRedisServer old = cluster.masterOf("foo");
        cluster.call("SET", "foo", 1);
        cluster.awaitReplicas();
        Fault hang = old.faults().hang();
        cluster.call("INCR", "foo");
        assertThat(cluster.failover(old).call("GET", "foo").asLong()).isOne();
        hang.close();
        cluster.awaitReplicas();
        old.call("READONLY");
        assertThat(old.call("GET", "foo").asLong()).isOne();
    }

    @Test
    void nodesComeBackInAnyOrder() {
        cluster = builder().cluster(1, 1);
        cluster.nodes().forEach(PickedPort::keep);
        EmbeddedRedisServer first = cluster.nodes().get(0);
        EmbeddedRedisServer second = cluster.nodes().get(1);
        first.stop();
        cluster.call("SET", "foo", 1);
        second.stop();
        first.start();
        assertThatThrownBy(() -> cluster.call("GET", "foo")).hasMessageStartingWith("CLUSTERDOWN");
        assertThat(role(first)).isEqualTo("slave");
        second.start();
        second.stop();
        assertThat(first.call("GET", "foo").asLong()).isOne();
    }

    @Test
    void aClusterWhoseReplicasCannotLogInDoesNotStart() {
        assertThatThrownBy(() -> builder()
                        .password("secret")
                        .config("masterauth", "wrong")
                        .cluster(2, 1))
                .isInstanceOf(EmbeddedRedisException.class)
                .hasMessageContaining("Replication does not work");
    }

    @Test
    void aReplicaCanFollowAnotherMaster() {
        cluster = builder().cluster(2, 1);
        EmbeddedRedisServer replica = cluster.nodes().get(2);
        cluster.call("SET", "foo", 1);
        cluster.call("SET", "bar", 1);
        replica.call(
                "CLUSTER",
                "REPLICATE",
                cluster.masterOf("foo").call("CLUSTER", "MYID").asString());
        assertThat(cluster.failover(replica)).isSameAs(replica).isSameAs(cluster.masterOf("foo"));
        assertThat(replica.call("KEYS", "*")).hasToString("[foo]");
    }

    @Test
    void aMasterGoesOnIfItsReplicaStopsDuringAFailover() throws IOException {
        cluster = builder().cluster(1, 1);
        EmbeddedRedisServer replica = cluster.nodes().get(1);
        replica.faults().hang();
        cluster.call("SET", "foo", 1);
        CompletableFuture<?> failover = CompletableFuture.runAsync(() -> cluster.failover(replica));
        eventually(() -> assertThatThrownBy(() -> cluster.nodes().get(0).call("SET", "foo", 1))
                .hasMessageStartingWith("TRYAGAIN"));
        try (Wire writer = new Wire(cluster.port())) {
            writer.send("INCR", "foo");
            replica.stop();
            assertThat(writer.read()).isEqualTo(":2\r\n");
        }
        assertThatThrownBy(failover::join).hasCauseInstanceOf(IllegalStateException.class);
        assertThat(cluster.masters()).containsExactly(cluster.nodes().get(0));
    }

    @Test
    void noAcknowledgedWriteIsLostOrDoubled() {
        cluster = builder().cluster(2, 1);
        AtomicBoolean done = new AtomicBoolean();
        AtomicLong writes = new AtomicLong();
        List<CompletableFuture<Void>> writers = Stream.of("{foo}a", "{foo}b", "bar")
                .map(key -> CompletableFuture.runAsync(
                        () -> {
                            for (long count = 1; !done.get(); count++) {
                                assertThat(cluster.call("INCR", key).asLong()).isEqualTo(count);
                                writes.incrementAndGet();
                            }
                        },
                        task -> new Thread(task).start()))
                .toList();
        Runnable someWrites = () -> {
            long before = writes.get();
            eventually(() -> assertThat(
                            writes.get() > before + 10 || writers.stream().anyMatch(CompletableFuture::isDone))
                    .isTrue());
        };
        try {
            for (int round = 0; round < 10; round++) {
                SlotMove move = cluster.beginSlotMove(12182, cluster.masters().get(round % 2));
                move.moveKey("{foo}a");
                someWrites.run();
                cluster.failover(cluster.masterOf("foo"));
                move.finish();
                someWrites.run();
                EmbeddedRedisServer replica =
                        cluster.replicasOf(cluster.masterOf("foo")).get(0);
                replica.call("CLUSTER", "FAILOVER");
                eventually(() -> assertThat(cluster.masterOf("foo")).isSameAs(replica));
                replica.stop();
                someWrites.run();
                replica.start();
            }
        } finally {
            done.set(true);
        }
        writers.forEach(CompletableFuture::join);
    }
}
