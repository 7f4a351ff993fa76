package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.info;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.PickedPort;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.TlsWire;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

class SentinelTest {
    private static final List<String> QUESTIONS = List.of(
            "PING",
            "ROLE",
            "GET k",
            "SELECT 0",
            "QUIT",
            "PUBLISH a b",
            "SENTINEL",
            "SENTINEL foo",
            "SENTINEL MASTER",
            "SENTINEL MASTERS",
            "SENTINEL MASTER mymaster",
            "SENTINEL MASTER x",
            "SENTINEL REPLICAS mymaster",
            "SENTINEL SLAVES mymaster",
            "SENTINEL REPLICAS x",
            "SENTINEL SENTINELS mymaster",
            "SENTINEL GET-MASTER-ADDR-BY-NAME mymaster",
            "SENTINEL GET-MASTER-ADDR-BY-NAME MYMASTER",
            "SENTINEL CKQUORUM mymaster",
            "SENTINEL CKQUORUM x",
            "SENTINEL FAILOVER x",
            "SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 1 0 *",
            "SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 x 0 *",
            "SENTINEL PENDING-SCRIPTS",
            "SENTINEL RESET x",
            "INFO sentinel",
            "INFO keyspace",
            "CLIENT SETNAME me",
            "CLIENT GETNAME",
            "COMMAND COUNT");

    @AutoClose
    private final EmbeddedRedisSentinel redis = EmbeddedRedis.builder().sentinel(1);

    private final EmbeddedRedisServer sentinel = redis.sentinels().get(0);
    private final EmbeddedRedisServer first = redis.master();
    private final EmbeddedRedisServer second = redis.replicas().get(0);

    @BeforeEach
    void keepThePorts() {
        redis.nodes().forEach(PickedPort::keep);
        redis.sentinels().forEach(PickedPort::keep);
    }

    private String field(String subcommand, String name) {
        return sentinel.call("SENTINEL", subcommand, "mymaster")
                .asList()
                .get(0)
                .asMap()
                .get(name)
                .asString();
    }

    private static List<String> events(Wire subscriber, String last) throws IOException {
        List<String> events = new ArrayList<>();
        while (events.isEmpty() || !events.get(events.size() - 1).startsWith(last)) {
            String[] lines = subscriber.read().split("\r\n");
            events.add(lines[6] + " " + lines[8]);
        }
        return events;
    }

    @Test
    @EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
    void answersAsARealSentinelThatWatchesTheSameNodes(@TempDir Path directory) throws Exception {
        try (EmbeddedRedisSentinel one = EmbeddedRedis.builder().sentinel(1, 1, "mymaster")) {
            int port = Servers.freePort();
            Path file = Files.writeString(
                    directory.resolve("sentinel.conf"),
                    "bind 127.0.0.1\nport " + port + "\nsentinel monitor mymaster 127.0.0.1 " + one.port() + " 1\n");
            Process process = new ProcessBuilder(System.getProperty(RealRedis.PROPERTY), file.toString(), "--sentinel")
                    .directory(directory.toFile())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try {
                org.awaitility.Awaitility.await()
                        .pollInterval(Duration.ofMillis(20))
                        .atMost(Duration.ofSeconds(30))
                        .ignoreExceptions()
                        .until(() -> {
                            try (Wire wire = new Wire(port)) {
                                // A stall of two seconds would put it in TILT mode, which INFO shows.
                                wire.call("SENTINEL", "DEBUG", "TILT-TRIGGER", "600000", "TILT-PERIOD", "1");
                                return wire.call("INFO", "sentinel").contains("sentinel_tilt:0")
                                        && wire.call("SENTINEL", "REPLICAS", "mymaster")
                                                .contains("\r\nok\r\n");
                            }
                        });
                for (String protocol : List.of("2", "3")) {
                    List<String> real = answers(port, protocol);
                    List<String> ours = answers(one.sentinels().get(0).port(), protocol);
                    for (int i = 0; i < real.size(); i++) {
                        assertThat(ours.get(i)).isEqualTo(real.get(i));
                    }
                }
            } finally {
                process.destroyForcibly().onExit().join();
            }
        }
    }

    /** Leaves out what differs from moment to moment. */
    private static List<String> answers(int port, String protocol) throws IOException {
        List<String> answers = new ArrayList<>();
        try (Wire wire = new Wire(port)) {
            answers.add(wire.call("HELLO", protocol).replaceAll("(?s)version.*proto|id\r\n:\\d+", ""));
            for (String question : QUESTIONS) {
                answers.add(wire.call(question.split(" "))
                        .replaceAll(
                                "(-sent|-reply|-refresh|-reported-time|-commands|-offset)\r\n\\$\\d+\r\n\\d+", "$1"));
            }
        }
        return answers.stream().map(answer -> answer.replace("\r\n", " ")).toList();
    }

    @Test
    void describesTheNodesAndTheOtherSentinels() throws IOException {
        assertThat(field("REPLICAS", "name")).isEqualTo("127.0.0.1:" + second.port());
        assertThat(field("REPLICAS", "runid")).isEqualTo(info(second, "run_id"));
        assertThat(field("REPLICAS", "master-link-status")).isEqualTo("ok");
        assertThat(field("SENTINELS", "runid"))
                .isEqualTo(redis.sentinels().get(1).call("SENTINEL", "MYID").asString());
        assertThat(info(sentinel, "redis_mode")).isEqualTo("sentinel");
        assertThat(info(sentinel, "master0"))
                .isEqualTo("name=mymaster,status=ok,address=127.0.0.1:" + first.port() + ",slaves=1,sentinels=3");
        second.stop();
        redis.sentinels().get(1).stop();
        assertThat(field("REPLICAS", "flags")).isEqualTo("s_down,slave,disconnected");
        assertThat(field("SENTINELS", "flags")).isEqualTo("s_down,sentinel,disconnected");
        try (Wire wire = new Wire(sentinel.port())) {
            assertThat(wire.call("SENTINEL", "FAILOVER", "mymaster"))
                    .isEqualTo("-NOGOODSLAVE No suitable replica to promote\r\n");
            assertThat(wire.call("SENTINEL", "REMOVE", "mymaster"))
                    .startsWith("-ERR 'sentinel|remove' is not supported");
            assertThat(wire.call("GET", "k")).startsWith("-ERR unknown command 'GET'");
            assertThat(wire.call("SENTINEL", "HELP")).contains("+CKQUORUM\r\n");
        }
    }

    @Test
    void aFailoverOnRequestIsAnnouncedAndDropsTheOldMastersClients() throws IOException {
        try (Wire subscriber = new Wire(redis.sentinels().get(2).port());
                Wire client = new Wire(first.port())) {
            subscriber.call("PSUBSCRIBE", "*");
            client.call("SET", "k", "v");
            assertThat(sentinel.call("SENTINEL", "FAILOVER", "mymaster").asString())
                    .isEqualTo("OK");
            String old = "127.0.0.1 " + first.port();
            String next = "127.0.0.1 " + second.port();
            assertThat(events(subscriber, "+convert-to-slave"))
                    .containsSubsequence(
                            "+new-epoch 1",
                            "+failover-end master mymaster " + old,
                            "+switch-master mymaster " + old + " " + next,
                            "+slave slave 127.0.0.1:" + first.port() + " " + old + " @ mymaster " + next);
            assertThat(client.isClosedByServer()).isTrue();
            assertThat(sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "mymaster")
                            .asList()
                            .get(1)
                            .asLong())
                    .isEqualTo(second.port());
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
        }
    }

    @Test
    void aStoppedMasterIsReplacedWithAllItsWritesAndRejoinsAsAReplica() throws IOException {
        try (Wire subscriber = new Wire(sentinel.port())) {
            subscriber.call("PSUBSCRIBE", "*");
            // More than the sockets between them hold.
            redis.call("SET", "large", new byte[20 << 20]);
            first.stop();
            assertThat(redis.master()).isSameAs(second);
            assertThat(redis.call("APPEND", "large", "!").asLong()).isEqualTo((20 << 20) + 1);
            assertThat(events(subscriber, "+switch-master"))
                    .startsWith(
                            "+sdown master mymaster 127.0.0.1 " + first.port(),
                            "+odown master mymaster 127.0.0.1 " + first.port() + " #quorum 3/2");
            first.start();
            assertThat(info(first, "role")).isEqualTo("slave");
            events(subscriber, "-sdown slave 127.0.0.1:" + first.port());
            redis.awaitReplicas();
            assertThat(first.call("STRLEN", "large").asLong()).isEqualTo((20 << 20) + 1);
        }
    }

    @Test
    void aNodeThatHasJustRejoinedCanTakeOver() {
        // So that its snapshot is still on its way at the next stop, unless something waits for it.
        redis.call("SET", "large", new byte[8 << 20]);
        for (EmbeddedRedisServer old : List.of(first, second, first)) {
            old.stop();
            assertThat(redis.master()).isNotSameAs(old);
            old.start();
            assertThat(info(old, "master_link_status")).isEqualTo("up");
        }
    }

    @Test
    void aStoppingMasterWaitsForAReplicaWhoseLinkIsDown() {
        second.call("CONFIG", "SET", "masterauth", "wrong");
        first.call("CLIENT", "KILL", "TYPE", "replica");
        redis.call("SET", "k", "v");
        // Having failed, it waits ever longer before it tries again.
        assertThatThrownBy(redis::awaitReplicas).hasMessageContaining("AUTH");
        second.call("CONFIG", "SET", "masterauth", "");

        first.stop();
        assertThat(redis.master()).isSameAs(second);
        assertThat(redis.call("EXISTS", "k").asLong()).isOne();
    }

    @Test
    void shutdownCausesAFailoverToo() throws IOException {
        try (Wire client = new Wire(first.port())) {
            client.call("SET", "k", "v");
            assertThat(client.send("SHUTDOWN", "NOSAVE").isClosedByServer()).isTrue();
            // If no replica had to be waited for, the connection ends before the failover.
            Servers.eventually(() -> assertThat(redis.master()).isSameAs(second));
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
        }
    }

    @Test
    void withoutAMajorityTheMasterIsNotReplacedUntilItIsBack() {
        redis.sentinels().subList(1, 3).forEach(EmbeddedRedis::stop);
        assertThatThrownBy(() -> sentinel.call("SENTINEL", "CKQUORUM", "mymaster"))
                .hasMessageStartingWith("NOQUORUM 1 usable");
        first.stop();
        assertThat(redis.master()).isSameAs(first);
        assertThat(info(sentinel, "master0")).contains("status=sdown");
        redis.sentinels().get(1).start();
        assertThat(redis.master()).isSameAs(second);
    }

    @Test
    void stoppingEverythingCausesNoFailover() {
        Set<String> addresses = redis.sentinelAddresses();
        redis.restart();
        assertThat(redis.master()).isSameAs(first);
        assertThat(redis.sentinelAddresses()).isEqualTo(addresses).hasSize(3);
        assertThat(sentinel.call("SENTINEL", "CKQUORUM", "mymaster").asString()).startsWith("OK 3 usable");
    }

    @Test
    void noAcknowledgedWriteIsLostOrDoubledThroughManyFailovers() throws Exception {
        AtomicBoolean done = new AtomicBoolean();
        AtomicLong acknowledged = new AtomicLong();
        Runnable inProcess = () -> {
            while (!done.get()) {
                try {
                    redis.call("INCR", "n");
                    acknowledged.incrementAndGet();
                } catch (ErrorReplyException | IllegalStateException notTheMaster) {
                    // Asked again.
                }
            }
        };
        Runnable overSockets = () -> {
            while (!done.get()) {
                try (Wire wire = new Wire(redis.port())) {
                    while (!done.get() && wire.call("INCR", "n").startsWith(":")) {
                        acknowledged.incrementAndGet();
                    }
                } catch (IOException dropped) {
                    // Connected again.
                }
            }
        };
        List<Thread> writers = List.of(new Thread(inProcess), new Thread(overSockets));
        writers.forEach(Thread::start);
        try {
            for (int round = 0; round < 20; round++) {
                long before = acknowledged.get();
                while (acknowledged.get() < before + 20) {
                    Thread.yield();
                }
                EmbeddedRedisServer old = redis.master();
                if (round % 2 == 0) {
                    redis.failover();
                } else {
                    old.restart();
                }
                assertThat(redis.master()).isNotSameAs(old);
            }
        } finally {
            done.set(true);
            for (Thread writer : writers) {
                writer.join();
            }
        }
        assertThat(redis.call("GET", "n").asLong()).isEqualTo(acknowledged.get());
    }

    @Test
    void aClientIsSentOnByTheKindOfPortThatItUsed(@TempDir Path directory) throws Exception {
        try (EmbeddedRedisSentinel both =
                        Identity.SERVER.serve(directory).password("s3cret").sentinel(1);
                Wire plain = new Wire(both.sentinels().get(1).port());
                Wire secure = TlsWire.connect(
                        Identity.CLIENT.context(), both.sentinels().get(1).tlsPort())) {
            assertThat(plain.call("SENTINEL", "MASTERS")).startsWith("-NOAUTH");
            plain.call("AUTH", "s3cret");
            secure.call("AUTH", "s3cret");
            assertThat(plain.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "mymaster"))
                    .endsWith(both.port() + "\r\n");
            assertThat(secure.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "mymaster"))
                    .endsWith(both.tlsPort() + "\r\n");
            secure.call("SUBSCRIBE", "+switch-master");
            both.failover();
            assertThat(secure.read()).endsWith(both.tlsPort() + "\r\n");
        }
    }

    @Test
    void nodesWithOnlyTlsReplicateOverIt(@TempDir Path directory) throws Exception {
        try (EmbeddedRedisSentinel secure =
                Identity.SERVER.serve(directory).tlsOnly().sentinel(1)) {
            secure.call("SET", "k", "v");
            secure.master().stop();
            assertThat(secure.call("GET", "k").asString()).isEqualTo("v");
            assertThat(secure.sentinels()).allMatch(one -> one.uri().getScheme().equals("rediss"));
        }
    }
}
