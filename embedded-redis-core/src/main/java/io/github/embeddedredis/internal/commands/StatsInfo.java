package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import java.util.Locale;

/** The sections of {@code INFO} that count what the server has done. */
record StatsInfo(Stats stats, Interests interests) {
    void totals(InfoText info) {
        info.counter("total_connections_received", Counter.CONNECTIONS_RECEIVED);
        info.counter("total_commands_processed", Counter.COMMANDS);
        info.field("instantaneous_ops_per_sec", stats.commandsPerSecond());
        info.counter("total_net_input_bytes", Counter.INPUT_BYTES);
        info.counter("total_net_output_bytes", Counter.OUTPUT_BYTES);
        info.counter("rejected_connections", Counter.CONNECTIONS_REJECTED);
        info.counter("expired_subkeys", Counter.EXPIRED_FIELDS);
        info.counter("expired_keys", Counter.EXPIRED_KEYS);
        info.counter("evicted_keys", Counter.EVICTED_KEYS);
        info.counter("evicted_scripts", Counter.EVICTED_SCRIPTS);
        info.counter("keyspace_hits", Counter.KEYSPACE_HITS);
        info.counter("keyspace_misses", Counter.KEYSPACE_MISSES);
        info.field("pubsub_channels", interests.pubsub().channels().names().size());
        info.field("pubsub_patterns", interests.pubsub().patterns().names().size());
        info.field(
                "pubsubshard_channels",
                interests.pubsub().shardChannels().names().size());
        info.counter("total_error_replies", Counter.ERROR_REPLIES);
        info.counter("total_reads_processed", Counter.READS);
        info.counter("total_writes_processed", Counter.WRITES);
        info.counter("client_query_buffer_limit_disconnections", Counter.QUERY_LIMIT_DISCONNECTIONS);
        info.counter("client_output_buffer_limit_disconnections", Counter.OUTPUT_LIMIT_DISCONNECTIONS);
        info.counter("eventloop_cycles", Counter.LOOP_CYCLES);
        info.field("eventloop_duration_sum", stats.get(Counter.LOOP_NANOS) / 1000);
        info.counter("acl_access_denied_auth", Counter.AUTH_FAILURES);
    }

    void commands(InfoText info, CommandTable table) {
        for (CommandSpec command : table.all()) {
            Stats.CommandFigures figures = stats.figures(command);
            if (figures.calls() + figures.rejected() > 0) {
                info.field(
                        "cmdstat_" + command.name(),
                        String.format(
                                Locale.ROOT,
                                "calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
                                figures.calls(),
                                figures.nanos() / 1000,
                                figures.nanos() / 1000.0 / Math.max(1, figures.calls()),
                                figures.rejected(),
                                figures.failed()));
            }
        }
    }

    void errors(InfoText info) {
        stats.errors().forEach((code, count) -> info.field("errorstat_" + code.replace(':', '_'), "count=" + count));
    }
}
