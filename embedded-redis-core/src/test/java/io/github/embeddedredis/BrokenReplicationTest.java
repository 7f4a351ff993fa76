package io.github.embeddedredis;

import static io.github.embeddedredis.support.Replicating.ask;
import static io.github.embeddedredis.support.Replicating.awaitEqual;
import static io.github.embeddedredis.support.Replicating.awaitInfo;
import static io.github.embeddedredis.support.Replicating.follow;
import static io.github.embeddedredis.support.Replicating.node;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Relay;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import io.github.embeddedredis.support.WriteLoad;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Replication over a link that breaks, stalls or garbles. */
class BrokenReplicationTest {
    @AutoClose
    private final EmbeddedRedisServer master = node().start();

    @AutoClose
    private final EmbeddedRedisServer replica = node().start();

    @AutoClose
    private final Relay relay = new Relay(master.port());

    BrokenReplicationTest() throws IOException {}

    private void breakLink() throws IOException {
        relay.breakLink();
        awaitInfo(replica.port(), "master_link_status", "down");
        awaitInfo(master.port(), "connected_slaves", "0");
    }

    private void mend(int fullSyncs) {
        relay.mend();
        awaitEqual(master.port(), replica.port());
        assertThat(Servers.count(master, "sync_full")).isEqualTo(fullSyncs);
    }

    private void awaitThreeTries() {
        int before = relay.connections();
        Servers.eventually(() -> assertThat(relay.connections()).isGreaterThan(before + 2));
    }

    @Test
    void aShortBreakCostsNoSnapshot() throws IOException {
        master.call("CONFIG", "SET", "repl-backlog-size", "64mb");
        follow(replica.port(), relay.port());
        try (WriteLoad load = new WriteLoad(master.port(), 2)) {
            for (int i = 0; i < 5; i++) {
                load.awaitMore(200);
                breakLink();
                load.awaitMore(200);
                relay.mend();
                awaitInfo(replica.port(), "master_link_status", "up");
            }
        }
        mend(1);
    }

    @Test
    void aBreakLongerThanTheBacklogCostsOne() throws IOException {
        master.call("CONFIG", "SET", "repl-backlog-size", "16kb");
        follow(replica.port(), relay.port());
        breakLink();
        master.call("SET", "k", "x".repeat(17 * 1024));
        mend(2);
    }

    @Test
    void aTransactionThatIsCutShortRunsOnceAndWhole() throws IOException {
        follow(replica.port(), relay.port());
        breakLink();
        master.call("EVAL", "redis.call('incr', 'a') redis.call('set', 'b', ARGV[1])", 0, "x".repeat(5000));
        relay.cutAt(3000);
        relay.reopen();
        Servers.eventually(
                () -> assertThat(Servers.count(master, "sync_partial_ok")).isGreaterThan(1));
        assertThat(replica.call("DBSIZE").asLong()).isZero();
        mend(1);
        assertThat(replica.call("GET", "a").asString()).isEqualTo("1");
    }

    @ParameterizedTest
    @CsvSource({"cut, 10", "cut, 90", "cut, 5000", "garble, 17", "garble, 76", "garble, 122", "garble, 5000"})
    void aFailedTransferLeavesTheOldData(String fault, int position) throws IOException {
        master.call("DEBUG", "POPULATE", 1000);
        master.call("FUNCTION", "LOAD", EveryEncoding.LIBRARY);
        replica.call("SET", "old", "1");
        if (fault.equals("cut")) {
            relay.cutAt(position);
        } else {
            relay.garbleAt(position);
        }
        replica.call("REPLICAOF", "127.0.0.1", relay.port());
        awaitThreeTries();
        assertThat(replica.call("KEYS", "*").asList()).map(Reply::asString).containsExactly("old");
        assertThat(replica.call("FUNCTION", "LIST").asList()).isEmpty();
        relay.mend();
        awaitEqual(master.port(), replica.port());
    }

    @Test
    void theOldDataAreServedWhileTheNewOnesLoad() throws IOException {
        master.call("DEBUG", "POPULATE", 10_000);
        replica.call("SET", "old", "1");
        replica.call("CONFIG", "SET", "key-load-delay", 10_000);
        replica.call("REPLICAOF", "127.0.0.1", master.port());
        awaitInfo(replica.port(), "async_loading", "1");
        assertThat(replica.call("DBSIZE").asLong()).isOne();
        replica.call("CONFIG", "SET", "replica-serve-stale-data", "no");
        assertThat(ask(replica.port(), "GET", "old")).startsWith("-MASTERDOWN");
        assertThat(ask(replica.port(), "EVAL", "#!lua flags=no-writes,allow-stale\nreturn 1", "0"))
                .isEqualTo(":1\r\n");
        replica.call("REPLICAOF", "NO", "ONE");
        assertThat(replica.call("INCR", "old").asLong()).isEqualTo(2);
    }

    @Test
    void aReplicaThatFallsBehindIsDroppedAndComesBack() throws IOException {
        master.call("CONFIG", "SET", "client-output-buffer-limit", "replica 2mb 0 0");
        follow(replica.port(), relay.port());
        relay.stall();
        String megabyte = "x".repeat(1 << 20);
        for (int i = 0; i < 100 && Servers.count(master, "connected_slaves") == 1; i++) {
            master.call("SET", "k", megabyte + i);
        }
        assertThat(Servers.count(master, "client_output_buffer_limit_disconnections"))
                .isOne();
        Servers.eventually(() -> assertThat(Servers.count(master, "mem_total_replication_buffers"))
                .isLessThan(2 << 20));
        mend(2);
    }

    @Test
    void aSilentLinkTimesOutOnBothSides() throws IOException {
        follow(replica.port(), relay.port());
        relay.stall();
        master.call("CONFIG", "SET", "repl-timeout", 1);
        replica.call("CONFIG", "SET", "repl-timeout", 1);
        awaitInfo(master.port(), "connected_slaves", "0");
        awaitInfo(replica.port(), "master_link_status", "down");
        master.call("CONFIG", "SET", "repl-timeout", 60);
        master.call("SET", "k", "v");
        mend(1);
    }

    @Test
    void aPromotedReplicaContinuesItsSiblingButNotAMasterThatWentOn() throws IOException {
        try (EmbeddedRedis sibling = node().start()) {
            follow(replica.port(), master.port());
            follow(sibling.port(), relay.port());
            master.call("SET", "both", 1);
            master.call("WAIT", 2, 0);
            relay.breakLink();
            master.call("SET", "one", 1);
            awaitEqual(master.port(), replica.port());
            replica.call("REPLICAOF", "NO", "ONE");
            master.call("SET", "lost", 1);
            replica.call("SET", "kept", "x".repeat(100));

            follow(sibling.port(), replica.port());
            awaitEqual(replica.port(), sibling.port());
            assertThat(Servers.count(replica, "sync_full")).isZero();
            follow(master.port(), replica.port());
            awaitEqual(replica.port(), master.port());
            assertThat(Servers.count(replica, "sync_full")).isOne();
        }
    }

    @Test
    void theMastersStreamWaitsForABusyScript() throws IOException {
        follow(replica.port(), master.port());
        replica.call("CONFIG", "SET", "busy-reply-threshold", 1);
        try (Wire wire = new Wire(replica.port())) {
            wire.send("EVAL", "while not redis.call('get', 'k') do end", "0");
            Servers.eventually(() -> assertThat(ask(replica.port(), "PING")).startsWith("-BUSY"));
            master.call("SET", "k", "v");
            assertThat(master.call("WAIT", 1, 50).asLong()).isZero();
            assertThat(ask(replica.port(), "SCRIPT", "KILL")).isEqualTo("+OK\r\n");
            assertThat(wire.read()).contains("killed");
        }
        mend(1);
    }

    @Test
    void dataThatDoNotFitTheReplicasHeapAreRefused(@TempDir Path folder) throws IOException {
        int port = Servers.freePort();
        master.call("DEBUG", "POPULATE", 40_000, "key", 1000);
        try (JavaProcess small = new JavaProcess(
                folder, "-Xmx32m", "-XX:+ExitOnOutOfMemoryError", Main.class.getName(), "--port", "" + port)) {
            small.awaitOutput("Ready to accept");
            ask(port, "SET", "old", "1");
            ask(port, "REPLICAOF", "127.0.0.1", "" + master.port());
            small.awaitOutput("not fit in the heap");
            assertThat(ask(port, "DBSIZE")).isEqualTo(":1\r\n");
        }
    }

    @Test
    void aFailoverToAnImpossiblePortIsGivenUp() throws IOException {
        try (Wire impostor = new Wire(master.port())) {
            impostor.call("REPLCONF", "listening-port", "99999");
            assertThat(impostor.call("PSYNC", "?", "-1")).startsWith("+FULLRESYNC");
            Servers.eventually(() -> assertThat(ask(master.port(), "ROLE")).contains("99999"));

            assertThat(ask(master.port(), "FAILOVER")).isEqualTo("+OK\r\n");

            awaitInfo(master.port(), "master_failover_state", "no-failover");
            assertThat(ask(master.port(), "SET", "k", "v")).isEqualTo("+OK\r\n");
        }
    }

    @Test
    void aScriptFromAnOldMasterCannotBeKilled() throws IOException {
        replica.call("CONFIG", "SET", "busy-reply-threshold", 1);
        try (ServerSocket oldMaster = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            replica.call("REPLICAOF", "127.0.0.1", oldMaster.getLocalPort());
            try (Socket link = oldMaster.accept()) {
                String handshake = "+PONG\r\n+OK\r\n+OK\r\n+FULLRESYNC " + "a".repeat(40) + " 0\r\n";
                String emptySnapshot = "$18\r\nREDIS0009\377" + "\0".repeat(8);
                String script = Wire.encode("EVAL", "while true do end", "0");
                link.getOutputStream()
                        .write((handshake + emptySnapshot + script).getBytes(StandardCharsets.ISO_8859_1));
                Servers.eventually(() -> assertThat(ask(replica.port(), "PING")).startsWith("-BUSY"));

                assertThat(ask(replica.port(), "SCRIPT", "KILL"))
                        .isEqualTo("-UNKILLABLE The busy script was sent by a master instance in the context of "
                                + "replication and cannot be killed.\r\n");
            }
        }
    }
}
