package io.github.embeddedredis;

import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.Parameter;
import io.github.embeddedredis.internal.config.Parameters;
import io.github.embeddedredis.internal.server.Durable;
import io.github.embeddedredis.internal.server.Instance;
import io.github.embeddedredis.internal.server.Ports;
import io.github.embeddedredis.internal.server.SharedTime;
import io.github.embeddedredis.internal.util.Log;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * What a builder has collected, from which servers are made.
 *
 * @param config the parameters, of which each server gets a copy
 * @param clock what a server's clock runs with
 * @param seed the seed, if the user chose one
 * @param tlsContext what stands in for the PEM files
 * @param freePort whether a port of zero picks a free one
 * @param freeTlsPort likewise for TLS
 */
record Blueprint(
        Config config,
        Clock clock,
        OptionalLong seed,
        @Nullable SSLContext tlsContext,
        boolean freePort,
        boolean freeTlsPort) {
    /** Each node has a thread and a port, so a count beyond this is a mistake. */
    static final int MAX_NODES = 256;

    Blueprint with(String parameter, String value) {
        Config changed = config.copy();
        changed.set(parameter, value);
        return new Blueprint(changed, clock, seed, tlsContext, freePort, freeTlsPort);
    }

    /** Returns one server on its own. */
    EmbeddedRedisServer server() {
        return new EmbeddedRedisServer(instance(config.copy(), CommandTable.extensible(), 0, freePort, freeTlsPort));
    }

    /**
     * Returns the nodes of a topology, which share a clock and are not started yet.
     *
     * @param firstIsFront whether the first takes the fixed ports; all others get free ones
     */
    List<EmbeddedRedisServer> nodes(int count, boolean firstIsFront) {
        return nodes(count, firstIsFront, IntUnaryOperator.identity());
    }

    /** Likewise, with the number that each node's files have. */
    List<EmbeddedRedisServer> nodes(int count, boolean firstIsFront, IntUnaryOperator files) {
        if (count < 1 || count > MAX_NODES) {
            throw new IllegalArgumentException("A topology has 1 to " + MAX_NODES + " nodes, not " + count);
        }
        if (!text("replicaof").isEmpty()) {
            throw new InvalidConfigException(new ConfigError(
                    "replicaof", "'replicaof' cannot be set in a topology, which gives its nodes their roles"));
        }
        List<Instance> instances = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            instances.add(
                    member(nodeConfig(i, files.applyAsInt(i)), CommandTable.extensible(), i, i == 0 && firstIsFront));
        }
        ServerClock shared = new ServerClock(new SharedTime(clock, instances));
        return instances.stream()
                .map(instance -> new EmbeddedRedisServer(instance, shared))
                .toList();
    }

    /** Returns servers with Sentinel's commands. They take only the parameters that say how clients reach a server. */
    List<Instance> sentinels(int count) {
        if (count < 1 || count > MAX_NODES) {
            throw new IllegalArgumentException("There are 1 to " + MAX_NODES + " Sentinels, not " + count);
        }
        Config shared = new Config();
        Set<String> taken = Set.of(
                "port", "bind", "requirepass", "protected-mode", "maxclients", "loglevel", "dir", "redis-version");
        for (Parameter parameter : Parameters.all().values()) {
            if (taken.contains(parameter.name()) || parameter.name().startsWith("tls-")) {
                shared.derive(parameter.name(), text(parameter.name()));
            }
        }
        return IntStream.range(0, count)
                .mapToObj(i -> member(shared.copy(), CommandTable.sentinel(), MAX_NODES + i, i == 0))
                .toList();
    }

    /** Returns a member of a topology. Only the front one takes the fixed ports. */
    private Instance member(Config own, CommandTable table, int index, boolean front) {
        if (front) {
            return instance(own, table, index, freePort, freeTlsPort);
        }
        own.derive("port", "0");
        own.derive("tls-port", "0");
        return instance(own, table, index, hasPlain(), hasTls());
    }

    private Config nodeConfig(int index, int files) {
        Config own = config.copy();
        if (text("masterauth").isEmpty() && text("masteruser").isEmpty()) {
            own.derive("masterauth", text("requirepass"));
        }
        if (!hasPlain()) {
            own.derive("tls-replication", "yes");
        }
        if (files > 0) {
            // The files lie side by side, since other parameters name files relative to the one directory.
            own.derive("dbfilename", "node" + files + "-" + text("dbfilename"));
            own.derive("appenddirname", "node" + files + "-" + text("appenddirname"));
        }
        if (index > 0) {
            own.derive("unixsocket", "");
            own.derive("pidfile", "");
            own.forgetFile();
        }
        return own;
    }

    private boolean hasTls() {
        return freeTlsPort || config.setting("tls-port").number() != 0;
    }

    private boolean hasPlain() {
        return freePort || config.setting("port").number() != 0 || !hasTls();
    }

    private String text(String parameter) {
        return config.setting(parameter).text();
    }

    private Instance instance(Config own, CommandTable table, int index, boolean freePlain, boolean freeTls) {
        // Nodes with one seed would draw the same ids.
        SplittableRandom random =
                seed.isPresent() ? new SplittableRandom(seed.getAsLong() + index) : new SplittableRandom();
        Durable durable = Durable.create(
                own, table, clock, random, Log.system(), Runtime.getRuntime().maxMemory());
        durable.entropy().setRepeatable(seed.isPresent());
        return new Instance(durable, Ports.embedded(freePlain, freeTls, tlsContext));
    }
}
