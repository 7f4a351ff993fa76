package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.commands.Families;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.AccessGuard;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.keyspace.Upkeep;
import io.github.embeddedredis.internal.stats.Diagnostics;
import io.github.embeddedredis.internal.stats.Stats;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one run, wired onto its event loop: Redis's {@code initServer}. No part is given this object, so each
 * constructor still names what its class needs.
 */
final class Parts {
    final EventLoop loop;
    final Clients clients;
    final Families families;
    final Interests interests;
    final KeyEffects effects;
    final Upkeep upkeep;
    final MemoryLimits memory;
    final Sockets sockets;
    final LocalClients localClients;
    final Acceptor acceptor;
    final Cron cron;
    final BlockTimeouts timeouts;
    final Reconfigurer reconfigurer;
    final BusyLoop busyLoop;
    final ServerFiles files;
    final ServerReplication replication;
    final @Nullable ClusterRun cluster;

    Parts(Durable durable, Ports ports, Server server, CommandHost host, MonotonicClock clock) throws IOException {
        Config config = durable.config();
        Keyspace keyspace = durable.keyspace();
        CommandTable table = durable.additions().table();
        Stats stats = new Stats(table, durable.log());
        Diagnostics diagnostics = new Diagnostics(config, stats, keyspace, durable.log(), durable.heapBytes());
        Users users = durable.users();
        users.declare(durable.log());
        MemoryAccount account = new MemoryAccount(keyspace, durable.scripts());
        memory = new MemoryLimits(keyspace, account, durable.heapBytes(), config, stats, diagnostics.latency(), clock);
        keyspace.setBudget(memory);
        Admission admission =
                new Admission(table, new AccessGuard(users, config, stats, keyspace, host), config, memory);
        clients = new Clients(keyspace, users);
        interests = new Interests(keyspace, config, durable.scripts(), durable.heapBytes());
        effects = new KeyEffects(stats, interests, durable.additions().listeners(), config);
        keyspace.observe(effects);
        upkeep = new Upkeep(keyspace, clock);
        families = new Families(config, durable.entropy(), durable.scripts(), clients, users, stats, interests, host);
        Executor executor = new Executor(
                admission,
                families,
                keyspace,
                effects,
                interests,
                durable.additions().faults(),
                diagnostics,
                stats,
                clock,
                durable.log());
        timeouts = new BlockTimeouts(interests.blocked(), executor, keyspace);

        loop = new EventLoop(1);
        sockets = new Sockets(loop, clients, admission, executor, stats, durable);
        sockets.buffers().budget().yieldTo(account);
        account.include(sockets.eviction());
        localClients =
                new LocalClients(clients, executor, sockets.buffers().budget().clientLimit());
        busyLoop = new BusyLoop(loop, admission, keyspace);
        acceptor = new Acceptor(sockets, config, users, ports);
        cron = new Cron(config, clients, interests.tracking(), keyspace, upkeep, stats, diagnostics.latency(), clock);
        files = new ServerFiles(durable, host, sockets, admission, effects, cron);
        replication = new ServerReplication(durable, host, sockets, admission, effects, interests, ports);
        cron.include(replication);
        cluster = durable.cluster() == null
                ? null
                : new ClusterRun(durable, server, sockets, admission, interests, effects);
        reconfigurer = new Reconfigurer(config, durable.log(), loop, acceptor, cron);
        new SleepHooks(sockets, interests, timeouts, keyspace, upkeep, memory, replication, stats, clock).install(loop);
    }
}
