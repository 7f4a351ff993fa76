package io.github.embeddedredis.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.ReplyCollector;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class StallAndHistogramTest {
    @Test
    void aStallIsLoggedWithItsKeyUnlessDataAreHidden() {
        List<String> lines = new ArrayList<>();
        Log log = new Log((level, line, cause) -> lines.add(line));
        Config config = new Config();
        Keyspace keyspace =
                new Keyspace(new Config(), new ServerTime(Clock.systemUTC()), new Entropy(new SplittableRandom(1)));
        Diagnostics diagnostics = new Diagnostics(config, new Stats(CommandTable.redis(), log), keyspace, log, 1 << 30);
        Client client = new Clients(keyspace, new Users(config, CommandTable.redis()))
                .createInProcess(() -> {}, new ReplyCollector(0));
        Request request = Request.of(List.of(Slice.of("SORT"), Slice.of("big\nlist")));
        CommandSpec sort = CommandTable.redis().find(request, 0);

        diagnostics.ran(client, sort, request, 249_000_000);
        diagnostics.ran(client, sort, request, 300_000_000);
        config.set("hide-user-data-from-log", "yes");
        diagnostics.ran(client, sort, request, 400_000_000);
        assertThat(lines)
                .containsExactly(
                        "The command 'sort' on the key 'big\\x0alist' of client 1 held the event loop for 300 ms",
                        "The command 'sort' of client 1 held the event loop for 400 ms");
    }

    @Test
    void percentilesAreWithinThreePercentOfASortedList() {
        SplittableRandom random = new SplittableRandom(1);
        long[] nanos = random.doubles(10_000, 10, 36)
                .mapToLong(bits -> (long) Math.pow(2, bits))
                .sorted()
                .toArray();
        Histogram histogram = new Histogram();
        Arrays.stream(nanos).forEach(histogram::add);
        for (int percent = 1; percent <= 100; percent++) {
            long exact = nanos[percent * 100 - 1];
            assertThat(histogram.percentile(percent)).isBetween(exact, exact + exact / 32);
        }
        assertThat(histogram.cumulative().keySet()).startsWith(2L, 4L, 8L, 16L, 33L, 66L, 132L, 264L);
        assertThat(List.copyOf(histogram.cumulative().values())).isSorted().endsWith(10_000L);
    }
}
