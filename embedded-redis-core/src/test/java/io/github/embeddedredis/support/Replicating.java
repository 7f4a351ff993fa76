package io.github.embeddedredis.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;

/** What tests of replication ask of a server, ours or a real one, by its port. */
public final class Replicating {
    private Replicating() {}

    public static EmbeddedRedis.Builder node() {
        return EmbeddedRedis.builder().config("enable-debug-command", "yes").config("loglevel", "nothing");
    }

    public static String ask(int port, String... command) throws IOException {
        try (Wire wire = new Wire(port)) {
            return wire.call(command);
        }
    }

    public static String info(int port, String field) throws IOException {
        return ask(port, "INFO").split("\r\n" + field + ":")[1].split("\r\n")[0];
    }

    public static void awaitInfo(int port, String field, String value) {
        Servers.eventually(() -> assertThat(info(port, field)).as(field).isEqualTo(value));
    }

    public static void follow(int replica, int master) throws IOException {
        assertThat(ask(replica, "REPLICAOF", "127.0.0.1", "" + master)).isEqualTo("+OK\r\n");
        awaitInfo(replica, "master_link_status", "up");
    }

    public static void awaitEqual(int master, int replica) {
        Servers.eventually(() -> {
            assertThat(info(replica, "master_link_status")).isEqualTo("up");
            assertThat(info(replica, "master_replid")).isEqualTo(info(master, "master_replid"));
            assertThat(info(replica, "master_repl_offset")).isEqualTo(info(master, "master_repl_offset"));
            assertThat(ask(replica, "DEBUG", "DIGEST")).isEqualTo(ask(master, "DEBUG", "DIGEST"));
        });
    }
}
