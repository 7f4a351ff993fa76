package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Histogram;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The sections of {@code INFO} that count what the server has done. */
record StatsInfo(Stats stats, Interests interests) {
    void totals(InfoText info, MemoryLimits memory) {
        info.counter("total_connections_received", Counter.CONNECTIONS_RECEIVED);
        info.counter("total_commands_processed", Counter.COMMANDS);
        info.field("instantaneous_ops_per_sec", Math.round(stats.perSecond(Counter.COMMANDS)));
        info.counter("total_net_input_bytes", Counter.INPUT_BYTES);
        info.counter("total_net_output_bytes", Counter.OUTPUT_BYTES);
        info.counter("total_net_repl_input_bytes", Counter.REPLICATION_INPUT_BYTES);
        info.counter("total_net_repl_output_bytes", Counter.REPLICATION_OUTPUT_BYTES);
        info.field("instantaneous_input_kbps", Doubles.formatFixed(stats.perSecond(Counter.INPUT_BYTES) / 1024, 2));
        info.field("instantaneous_output_kbps", Doubles.formatFixed(stats.perSecond(Counter.OUTPUT_BYTES) / 1024, 2));
        info.counter("rejected_connections", Counter.CONNECTIONS_REJECTED);
        info.counter("sync_full", Counter.FULL_SYNCS);
        info.counter("sync_partial_ok", Counter.PARTIAL_SYNCS);
        info.counter("sync_partial_err", Counter.REFUSED_PARTIAL_SYNCS);
        info.counter("expired_subkeys", Counter.EXPIRED_FIELDS);
        info.counter("expired_keys", Counter.EXPIRED_KEYS);
        info.counter("expired_time_cap_reached_count", Counter.EXPIRY_TIME_CAPS);
        info.field("expire_cycle_cpu_milliseconds", stats.get(Counter.EXPIRY_NANOS) / 1_000_000);
        info.counter("evicted_keys", Counter.EVICTED_KEYS);
        info.counter("evicted_clients", Counter.EVICTED_CLIENTS);
        info.counter("evicted_scripts", Counter.EVICTED_SCRIPTS);
        long exceeded = memory.exceededNanos();
        info.field("total_eviction_exceeded_time", (stats.get(Counter.EVICTION_EXCEEDED_NANOS) + exceeded) / 1_000_000);
        info.field("current_eviction_exceeded_time", exceeded / 1_000_000);
        info.counter("keyspace_hits", Counter.KEYSPACE_HITS);
        info.counter("keyspace_misses", Counter.KEYSPACE_MISSES);
        info.field("pubsub_channels", interests.pubsub().channels().names().size());
        info.field("pubsub_patterns", interests.pubsub().patterns().names().size());
        info.field(
                "pubsubshard_channels",
                interests.pubsub().shardChannels().names().size());
        info.field("tracking_total_keys", interests.tracking().keyCount());
        info.field("tracking_total_items", interests.tracking().itemCount());
        info.field("tracking_total_prefixes", interests.tracking().prefixCount());
        info.counter("unexpected_error_replies", Counter.UNEXPECTED_ERROR_REPLIES);
        info.counter("total_error_replies", Counter.ERROR_REPLIES);
        info.counter("total_reads_processed", Counter.READS);
        info.counter("total_writes_processed", Counter.WRITES);
        info.counter("io_threaded_reads_processed", Counter.THREADED_READS);
        info.counter("io_threaded_writes_processed", Counter.THREADED_WRITES);
        info.counter("client_query_buffer_limit_disconnections", Counter.QUERY_LIMIT_DISCONNECTIONS);
        info.counter("client_output_buffer_limit_disconnections", Counter.OUTPUT_LIMIT_DISCONNECTIONS);
        info.counter("eventloop_cycles", Counter.LOOP_CYCLES);
        info.field("eventloop_duration_sum", stats.get(Counter.LOOP_NANOS) / 1000);
        info.field("eventloop_duration_cmd_sum", stats.get(Counter.COMMAND_NANOS) / 1000);
        double cycles = stats.perSecond(Counter.LOOP_CYCLES);
        info.field("instantaneous_eventloop_cycles_per_sec", Math.round(cycles));
        info.field(
                "instantaneous_eventloop_duration_usec",
                cycles == 0 ? 0 : Math.round(stats.perSecond(Counter.LOOP_NANOS) / 1000 / cycles));
        info.counter("acl_access_denied_auth", Counter.AUTH_FAILURES);
        info.counter("acl_access_denied_cmd", Counter.DENIED_COMMANDS);
        info.counter("acl_access_denied_key", Counter.DENIED_KEYS);
        info.counter("acl_access_denied_channel", Counter.DENIED_CHANNELS);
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

    void latencies(InfoText info, CommandTable table, Config config) {
        List<String> percentiles =
                Text.words(config.setting("latency-tracking-info-percentiles").text());
        for (CommandSpec command : table.all()) {
            Histogram histogram = stats.histogram(command);
            if (histogram != null && config.setting("latency-tracking").isYes()) {
                info.field(
                        "latency_percentiles_usec_" + command.name(),
                        percentiles.stream()
                                .map(p -> "p" + p + "="
                                        + Doubles.formatFixed(histogram.percentile(Double.parseDouble(p)) / 1000.0, 3))
                                .collect(Collectors.joining(",")));
            }
        }
    }

    void debug(InfoText info, AofInfo aof) {
        info.field("eventloop_duration_aof_sum", aof.loopMicros());
        info.field("eventloop_duration_cron_sum", stats.get(Counter.CRON_NANOS) / 1000);
        info.field("eventloop_duration_max", stats.get(Counter.LONGEST_CYCLE_NANOS) / 1000);
        info.counter("eventloop_cmd_per_cycle_max", Counter.MOST_COMMANDS_IN_A_CYCLE);
    }

    void errors(InfoText info) {
        stats.errors().forEach((code, count) -> info.field("errorstat_" + code.replace(':', '_'), "count=" + count));
    }
}
