package io.github.embeddedredis.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.keyspace.Upkeep;
import io.github.embeddedredis.internal.resp.MutedWriter;
import io.github.embeddedredis.internal.stats.Diagnostics;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Log;
import java.io.IOException;
import java.time.Clock;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class CronTest {
    private static final long HEAP = 1 << 30;

    @Test
    void clientsThatHaveLeftDoNotDelayTheTimeoutOfOthers() throws IOException {
        Config config = new Config();
        config.set("timeout", "1");
        Durable durable = Durable.create(config, Clock.systemUTC(), new SplittableRandom(1), Log.system(), HEAP);
        Clients clients = new Clients(durable.keyspace(), durable.users());
        Cron cron = cron(durable, clients);
        try (EventLoop loop = new EventLoop(1)) {
            for (int i = 0; i < 1000; i++) {
                clients.connect(() -> {}, MutedWriter.INSTANCE);
            }
            cron.onTime(loop, 0, null);
            clients.all().forEach(clients::remove);

            AtomicBoolean closed = new AtomicBoolean();
            clients.connect(() -> closed.set(true), MutedWriter.INSTANCE).markActive(0);
            cron.onTime(loop, 0, null);
            cron.onTime(loop, 0, null);
            assertThat(closed).isTrue();
        }
    }

    private static Cron cron(Durable durable, Clients clients) {
        Config config = durable.config();
        Keyspace keyspace = durable.keyspace();
        Stats stats = new Stats(durable.additions().table(), durable.log());
        return new Cron(
                config,
                clients,
                new Interests(keyspace, config, durable.scripts(), HEAP).tracking(),
                keyspace,
                new Upkeep(keyspace, MonotonicClock.system()),
                stats,
                new Diagnostics(config, stats, keyspace, durable.log(), HEAP).latency(),
                MonotonicClock.system());
    }
}
