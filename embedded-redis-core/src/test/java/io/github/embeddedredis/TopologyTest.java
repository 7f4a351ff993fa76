package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static io.github.embeddedredis.support.Servers.freePort;
import static io.github.embeddedredis.support.Servers.info;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandFlag;
import io.github.embeddedredis.extension.Registration;
import io.github.embeddedredis.support.PickedPort;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What all topologies share, on a master with two replicas. */
class TopologyTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    @AutoClose
    private final EmbeddedRedisReplicated redis =
            EmbeddedRedis.builder().password("s3cret").replicated(2);

    @BeforeEach
    void keepThePorts() {
        redis.nodes().forEach(PickedPort::keep);
    }

    private static Wire connect(EmbeddedRedis node) throws IOException {
        Wire wire = new Wire(node.port());
        assertThat(wire.call("AUTH", "s3cret")).isEqualTo("+OK\r\n");
        return wire;
    }

    private List<String> onEachNode(String command, Object... args) {
        return redis.nodes().stream()
                .map(node -> node.call(command, args))
                .map(reply -> reply.isNull() ? "nil" : reply.asString())
                .toList();
    }

    @Test
    void replicasAreInSyncWhenItHasStarted() {
        assertThat(info(redis, "connected_slaves")).isEqualTo("2");
        assertThat(redis.replicas())
                .hasSize(2)
                .allMatch(replica -> info(replica, "master_link_status").equals("up"));
        redis.call("SET", "k", "v");
        assertThat(redis.call("WAIT", 2, 0).asLong()).isEqualTo(2);
        assertThat(onEachNode("GET", "k")).containsOnly("v");
        assertThatThrownBy(() -> redis.replicas().get(0).call("SET", "k", "w")).hasMessageStartingWith("READONLY");
    }

    @Test
    void anyNodesClockMovesAllAndExpiryHasReachedTheReplicasOnReturn() {
        redis.clock().freeze();
        redis.call("SET", "k", "v", "EX", 60);
        redis.awaitReplicas();
        redis.replicas().get(1).clock().advance(Duration.ofSeconds(59));
        assertThat(onEachNode("PTTL", "k")).containsOnly("1000");
        redis.clock().advance(Duration.ofSeconds(2));
        assertThat(onEachNode("DBSIZE")).containsOnly("0");
        assertThat(redis.nodes())
                .extracting(node -> node.call("TIME").toString())
                .containsOnly(redis.call("TIME").toString());
        redis.replicas().get(0).reset();
        assertThat(redis.call("TIME").asList().get(0).asLong())
                .isCloseTo(Instant.now().getEpochSecond(), within(30L));
    }

    @Test
    void aCountHoldsForAllNodesTogether() throws IOException {
        Fault fault = redis.faults().times(2).fail("GET", "ERR boom");
        List<String> replies = new ArrayList<>();
        for (EmbeddedRedis node : redis.nodes()) {
            try (Wire wire = connect(node)) {
                replies.add(wire.call("GET", "k"));
            }
        }
        assertThat(replies).containsExactly("-ERR boom\r\n", "-ERR boom\r\n", "$-1\r\n");
        assertThat(fault.hits()).isEqualTo(2);
    }

    @Test
    void faultsAndRecordingsPassReplicationBy() throws IOException {
        try (Recording recording = redis.record();
                Wire wire = connect(redis)) {
            wire.call("SET", "k", "1");
            Fault failing = redis.faults().fail("*", "ERR boom");
            Fault delaying = redis.faults().delay("*", Duration.ofHours(1));
            redis.replicas().get(0).restart(false);
            redis.call("INCR", "k");
            redis.failover();
            assertThat(onEachNode("GET", "k")).containsOnly("2");
            assertThat(failing.hits() + delaying.hits()).isZero();
            assertThat(recording.commands()).extracting(RecordedCommand::name).containsExactly("AUTH", "SET");
        }
    }

    @Test
    void disconnectingAllClientsLeavesTheLinks() throws IOException {
        try (Wire wire = connect(redis.replicas().get(0))) {
            redis.faults().disconnectAll();
            assertThat(wire.isClosedByServer()).isTrue();
            redis.awaitReplicas();
            assertThat(info(redis, "sync_partial_ok")).isEqualTo("0");
        }
    }

    @Test
    void aHangingReplicaLagsAndHoldsUpNothingElse() {
        EmbeddedRedisServer slow = redis.replicas().get(0);
        Fault hang = slow.faults().hang();
        redis.call("SET", "k", "v");
        redis.clock().advance(Duration.ofSeconds(1));
        assertThat(onEachNode("GET", "k")).containsExactly("v", "nil", "v");
        assertThatIllegalStateException()
                .isThrownBy(redis::awaitReplicas)
                .withMessageContaining(slow.port() + " cannot catch up, since it hangs");
        hang.close();
        redis.awaitReplicas();
        assertThat(onEachNode("GET", "k")).containsOnly("v");
    }

    @Test
    void resetCoversFaultsDataAndNodesThatAreStoppedOrAstray() throws IOException {
        redis.call("SET", "k", "v");
        redis.awaitReplicas();
        redis.replicas().get(0).stop();
        redis.replicas().get(1).call("REPLICAOF", "NO", "ONE");
        redis.replicas().get(1).faults().refuseConnections();
        redis.reset();
        redis.start();
        assertThat(onEachNode("DBSIZE")).containsOnly("0");
        assertThat(info(redis, "connected_slaves")).isEqualTo("2");
        connect(redis.replicas().get(1)).close();
    }

    @Test
    void aSnapshotOutlivesAFailover() {
        redis.load("seed", "HSET h f v\nHEXPIRE h 100 FIELDS 1 f\nSET k v EX 100\nSELECT 3\nXADD s 1-1 a b".getBytes());
        assertThat(onEachNode("GET", "k")).containsOnly("v");
        Snapshot snapshot = redis.snapshot();
        redis.failover();
        redis.call("FLUSHALL");
        redis.call("SET", "other", "v");
        redis.reset(snapshot);
        assertThat(onEachNode("GET", "other")).containsOnly("nil");
        assertThat(redis.nodes()).allSatisfy(node -> {
            assertThat(node.call("TTL", "k").asLong()).isBetween(1L, 100L);
            assertThat(node.call("HTTL", "h", "FIELDS", 1, "f").asList().get(0).asLong())
                    .isBetween(1L, 100L);
            assertThat(info(node, "db3")).startsWith("keys=1,");
        });
        redis.call("DEL", "k");
        redis.restore(snapshot);
        assertThat(onEachNode("GET", "k")).containsOnly("v");
        assertThatIllegalArgumentException().isThrownBy(() -> redis.master().restore(snapshot));
    }

    @Test
    void extensionsAreOnEveryNodeAndListenOnlyOnTheMaster() {
        List<String> heard = new CopyOnWriteArrayList<>();
        redis.extensions().onKeyEvent((event, server) -> heard.add(event.event()));
        Registration twice = redis.extensions()
                .command(
                        CommandDefinition.named("twice")
                                .arity(2)
                                .flags(CommandFlag.WRITE)
                                .keys(1, 1, 1),
                        call -> call.call("INCRBY", call.bytes(1), 2));
        redis.extensions().after(Duration.ofHours(1), server -> heard.add("timer"));
        redis.call("TWICE", "n");
        redis.failover();
        redis.call("TWICE", "n");
        redis.clock().advance(Duration.ofHours(2));
        assertThat(onEachNode("GET", "n")).containsOnly("4");
        assertThat(heard).containsExactly("incrby", "incrby", "timer");
        twice.close();
        assertThat(redis.nodes())
                .allMatch(node ->
                        node.call("COMMAND", "INFO", "twice").asList().get(0).isNull());
    }

    @Test
    void statusCountsEachKeyOnceAndSkipsStoppedNodes() throws Exception {
        redis.call("MSET", "a", 1, "b", 2);
        redis.awaitReplicas();
        int one = redis.master().status(TIMEOUT).maxclients();
        assertThat(redis.status(TIMEOUT).keys()).isEqualTo(2);
        assertThat(redis.status(TIMEOUT).maxclients()).isEqualTo(3 * one);
        redis.replicas().get(0).stop();
        assertThat(redis.status(TIMEOUT).maxclients()).isEqualTo(2 * one);
        redis.stop();
        assertThat(redis.isRunning()).isFalse();
        assertThatIllegalStateException().isThrownBy(() -> redis.status(TIMEOUT));
    }

    @Test
    void aRestartKeepsPortsAndRoles() {
        EmbeddedRedisServer master = redis.failover();
        int port = redis.port();
        redis.call("SET", "k", "v");
        redis.restart();
        assertThat(redis.master()).isSameAs(master);
        assertThat(redis.port()).isEqualTo(port);
        assertThat(onEachNode("GET", "k")).containsOnly("v");
        redis.restart(false);
        assertThat(onEachNode("GET", "k")).containsOnly("nil");
    }

    @Test
    void afterAFailoverTheOldMastersClientsStayAndAreRefusedWrites() throws IOException {
        EmbeddedRedisServer old = redis.master();
        try (Wire wire = connect(old)) {
            EmbeddedRedisServer chosen = redis.replicas().get(1);
            assertThat(redis.failover(chosen)).isSameAs(chosen);
            assertThat(wire.call("SET", "k", "v")).startsWith("-READONLY");
            assertThat(info(redis, "connected_slaves")).isEqualTo("2");
            assertThat(info(redis, "sync_full")).isEqualTo("0");
            assertThatIllegalArgumentException().isThrownBy(() -> redis.failover(chosen));
        }
    }

    @Test
    void aStoppedMasterStaysUntilAFailoverIsAskedFor() {
        EmbeddedRedisServer old = redis.master();
        // More than the sockets between them hold, so the rest must be sent while it stops.
        redis.call("SET", "large", new byte[20 << 20]);
        redis.call("SET", "k", "v");
        old.stop();
        assertThat(redis.master()).isSameAs(old);
        assertThatIllegalStateException()
                .isThrownBy(redis::awaitReplicas)
                .withMessageContaining("its master is stopped");
        redis.failover();
        redis.call("APPEND", "k", "w");
        old.start();
        redis.awaitReplicas();
        assertThat(onEachNode("GET", "k")).containsOnly("vw");
    }

    @Test
    void aHangingMasterCanBeReplaced() {
        EmbeddedRedisServer old = redis.master();
        Fault hang = old.faults().hang();
        assertThat(redis.failover()).isNotSameAs(old);
        redis.call("SET", "k", "v");
        hang.close();
        redis.awaitReplicas();
        assertThat(onEachNode("GET", "k")).containsOnly("v");
    }

    @Test
    void itFollowsTheFailoverCommand() {
        EmbeddedRedisServer chosen = redis.replicas().get(1);
        redis.call("FAILOVER", "TO", chosen.host(), chosen.port());
        eventually(() -> assertThat(redis.master()).isSameAs(chosen));
        eventually(() -> assertThat(info(redis, "connected_slaves")).isEqualTo("2"));
    }

    @Test
    void priorityChoosesTheSuccessor() {
        List<EmbeddedRedisServer> replicas = redis.replicas();
        replicas.get(1).call("CONFIG", "SET", "replica-priority", 1);
        assertThat(redis.failover()).isSameAs(replicas.get(1));
        redis.replicas().forEach(replica -> replica.call("CONFIG", "SET", "replica-priority", 0));
        assertThatIllegalStateException().isThrownBy(redis::failover).withMessageContaining("no suitable replica");
    }

    @ParameterizedTest
    @ValueSource(strings = {"no", "yes"})
    void theNextRunTakesTheFilesOfTheLastMaster(String appendOnly, @TempDir Path directory) {
        EmbeddedRedis.Builder builder = EmbeddedRedis.builder().dir(directory).config("appendonly", appendOnly);
        for (int run = 1; run <= 3; run++) {
            try (EmbeddedRedisSentinel kept = builder.sentinel(1)) {
                kept.master().stop();
                assertThat(kept.call("INCR", "runs").asLong()).isEqualTo(run);
            }
        }
        assertThat(directory.resolve("node1-dump.rdb")).exists();
    }

    @Test
    void aFixedPortGoesToTheAddressThatClientsUse() throws IOException {
        EmbeddedRedis.Builder builder = EmbeddedRedis.builder().port(freePort());
        int port;
        try (EmbeddedRedisReplicated first = builder.replicated(1)) {
            port = first.port();
        }
        try (EmbeddedRedisSentinel second = builder.sentinel(1)) {
            assertThat(second.sentinels().get(0).port()).isEqualTo(port);
        }
    }

    @Test
    void aStartThatFailsSaysWhyAndLeavesNoThread() throws IOException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatExceptionOfType(ListenException.class)
                    .isThrownBy(() ->
                            EmbeddedRedis.builder().port(taken.getLocalPort()).sentinel(1));
        }
        assertThatExceptionOfType(EmbeddedRedisException.class)
                .isThrownBy(() -> EmbeddedRedis.builder()
                        .password("a")
                        .config("masterauth", "b")
                        .replicated(1))
                .withMessageContaining("WRONGPASS");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EmbeddedRedis.builder().replicated(-1));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EmbeddedRedis.builder().sentinel(1, 0, "m"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EmbeddedRedis.builder().sentinel(1, 1, "a b"));
        assertThatExceptionOfType(InvalidConfigException.class)
                .isThrownBy(() -> EmbeddedRedis.builder()
                        .config("replicaof", "127.0.0.1 " + redis.port())
                        .replicated(1));
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().startsWith("embedded-redis"))
                .isSubsetOf(before);
    }
}
