package io.github.embeddedredis.internal.exec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.BufferBudget;
import io.github.embeddedredis.internal.resp.OutputBuffer;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.resp.RespWriter;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.stats.Diagnostics;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.support.Wire;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ExecutorTest {
    @Test
    void aFaultInAHandlerIsLoggedAndReplacesItsHalfWrittenReply() {
        Config config = new Config();
        CommandTable table = CommandTable.redis();
        Keyspace keyspace =
                new Keyspace(config, new ServerTime(Clock.systemUTC()), new Entropy(new SplittableRandom(1)));
        Users users = new Users(config, CommandTable.redis());
        Stats stats = new Stats(table, Log.system());
        Interests interests = new Interests(keyspace, config, new Scripts(1 << 20), 1 << 20);
        List<Throwable> logged = new ArrayList<>();
        RuntimeException fault = new IllegalStateException("secret detail");
        Handler.Linker linker = command -> call -> {
            call.reply().array(2);
            call.reply().bulk("first");
            if (command.name().equals("get")) {
                throw fault;
            }
            call.reply().bulk("second");
        };
        Diagnostics diagnostics = new Diagnostics(config, stats, keyspace, Log.system(), 1 << 30);
        MemoryAccount account = new MemoryAccount(keyspace, new Scripts(1 << 20));
        MemoryLimits memory = new MemoryLimits(
                keyspace, account, 1 << 30, config, stats, diagnostics.latency(), MonotonicClock.system());
        Executor executor = new Executor(
                new Admission(table, new AccessGuard(users, config, stats, keyspace, client -> ""), config, memory),
                linker,
                keyspace,
                new KeyEffects(stats, interests, new KeyListeners(0, Log.system()), config),
                interests,
                new FaultRules(),
                diagnostics,
                stats,
                MonotonicClock.system(),
                new Log((level, line, cause) -> logged.add(cause)));
        OutputBuffer output = new OutputBuffer(new BufferBudget(1 << 20), () -> {});
        Client client = new Clients(keyspace, users).connect(() -> {}, new RespWriter(output));

        executor.submit(client, Request.of(List.of(Slice.of("GET"), Slice.of("k"))));
        executor.submit(client, Request.of(List.of(Slice.of("PING"))));

        ByteBuffer sent = ByteBuffer.allocate((int) output.size());
        output.peek(sent);
        assertThat(new String(sent.array(), ISO_8859_1))
                .isEqualTo("-ERR internal error in 'get' command; see the server's log\r\n"
                        + Wire.encode("first", "second"));
        assertThat(logged).containsExactly(fault);
    }
}
