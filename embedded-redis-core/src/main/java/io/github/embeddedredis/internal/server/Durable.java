package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.command.Renames;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.ServerTime;
import java.time.Clock;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * What a server keeps from one start to the next.
 *
 * @param config its parameters
 * @param keyspace its data
 * @param scripts its scripts and functions
 * @param additions what Java code has added to it
 * @param users who may do what
 * @param time the clock that commands see
 * @param entropy its source of chance
 * @param log its log
 * @param heapBytes the size of the heap, of which clients' buffers may take a share
 * @param cluster its place in a cluster, or null if it is not in cluster mode
 */
public record Durable(
        Config config,
        Keyspace keyspace,
        Scripts scripts,
        Additions additions,
        Users users,
        ServerTime time,
        Entropy entropy,
        Log log,
        long heapBytes,
        @Nullable ClusterNode cluster) {

    public static Durable create(Config config, Clock clock, SplittableRandom random, Log log, long heapBytes) {
        return create(config, CommandTable.extensible(), clock, random, log, heapBytes);
    }

    public static Durable create(
            Config config, CommandTable table, Clock clock, SplittableRandom random, Log log, long heapBytes) {
        config.complete();
        ServerTime time = new ServerTime(clock);
        Entropy entropy = new Entropy(random);
        Keyspace keyspace = new Keyspace(config, time, entropy);
        Additions additions = new Additions(table, heapBytes, log);
        Scripts scripts = new Scripts(heapBytes / 4);
        String version = config.setting("redis-version").text();
        if (!version.isEmpty()) {
            table.pinTo(version);
            scripts.follow(table);
        }
        if (!config.directives().isEmpty()) {
            Renames.apply(config, additions.table());
        }
        Users users = new Users(config, additions.table());
        return new Durable(
                config,
                keyspace,
                scripts,
                additions,
                users,
                time,
                entropy,
                log,
                heapBytes,
                config.setting("cluster-enabled").isYes() ? new ClusterNode(entropy) : null);
    }

    /** Lets a server with a fixed seed make the same draws again. */
    void rewindChance() {
        if (entropy.isRepeatable()) {
            entropy.rewind();
            scripts.rewindRandom();
        }
    }
}
