package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.stats.Histogram;
import io.github.embeddedredis.internal.stats.LatencyEvents;
import io.github.embeddedredis.internal.stats.SlowLog;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code SLOWLOG}, {@code LATENCY} and {@code MONITOR}. */
final class DiagnosticCommands implements Family {
    private final Stats stats;

    DiagnosticCommands(Stats stats) {
        this.stats = stats;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "slowlog|get" -> DiagnosticCommands::slowlogGet;
            case "slowlog|len" ->
                call -> call.reply()
                        .integer(call.diagnostics().slowLog().entries().size());
            case "slowlog|reset" -> DiagnosticCommands::slowlogReset;
            case "latency|latest" -> DiagnosticCommands::latest;
            case "latency|history" -> DiagnosticCommands::history;
            case "latency|reset" -> DiagnosticCommands::reset;
            case "latency|histogram" -> this::histogram;
            case "latency|graph" ->
                call -> call.reply()
                        .verbatim(
                                LatencyReports.graph(latency(call), call.arg(2).toString(), call.now()));
            case "latency|doctor" -> call -> call.reply().verbatim(LatencyReports.advice(latency(call)));
            case "monitor" -> DiagnosticCommands::monitor;
            default -> null;
        };
    }

    /** SLOWLOG GET [count] */
    private static void slowlogGet(Call call) {
        if (call.argc() > 3) {
            throw Help.badSubcommand(call);
        }
        long count = call.argc() == 2
                ? 10
                : call.longArg(2, -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
        List<SlowLog.Entry> entries = call.diagnostics().slowLog().entries().stream()
                .limit(count < 0 ? Long.MAX_VALUE : count)
                .toList();
        ReplyWriter reply = call.reply();
        reply.array(entries.size());
        for (SlowLog.Entry entry : entries) {
            reply.array(6);
            reply.integer(entry.id());
            reply.integer(entry.seconds());
            reply.integer(entry.micros());
            reply.bulks(entry.arguments());
            reply.bulk(entry.address());
            reply.bulk(entry.name());
        }
    }

    /** SLOWLOG RESET */
    private static void slowlogReset(Call call) {
        call.diagnostics().slowLog().clear();
        call.reply().ok();
    }

    private static LatencyEvents latency(Call call) {
        return call.diagnostics().latency();
    }

    /** LATENCY LATEST */
    private static void latest(Call call) {
        List<String> events = latency(call).events();
        call.reply().array(events.size());
        for (String event : events) {
            List<LatencyEvents.Sample> history = latency(call).history(event);
            call.reply().array(4);
            call.reply().bulk(event);
            sample(call.reply(), history.get(history.size() - 1));
            call.reply().integer(latency(call).worst(event));
        }
    }

    /** LATENCY HISTORY event */
    private static void history(Call call) {
        List<LatencyEvents.Sample> history = latency(call).history(call.arg(2).toString());
        call.reply().array(history.size());
        for (LatencyEvents.Sample sample : history) {
            call.reply().array(2);
            sample(call.reply(), sample);
        }
    }

    private static void sample(ReplyWriter reply, LatencyEvents.Sample sample) {
        reply.integer(sample.seconds());
        reply.integer(sample.millis());
    }

    /** LATENCY RESET [event ...] */
    private static void reset(Call call) {
        List<String> events = call.argc() == 2
                ? latency(call).events()
                : call.args(2).stream().map(Slice::toString).toList();
        call.reply().integer(events.stream().filter(latency(call)::reset).count());
    }

    /** LATENCY HISTOGRAM [command ...] */
    private void histogram(Call call) {
        List<CommandSpec> wanted =
                new ArrayList<>(call.argc() == 2 ? call.table().all() : List.of());
        for (Slice name : call.args(2)) {
            CommandSpec command = call.table().findByFullName(name);
            if (command != null) {
                wanted.add(command);
                wanted.addAll(command.subcommands());
            }
        }
        wanted.removeIf(command -> stats.histogram(command) == null);
        ReplyWriter reply = call.reply();
        reply.map(wanted.size());
        for (CommandSpec command : wanted) {
            Histogram histogram = Objects.requireNonNull(stats.histogram(command));
            Map<Long, Long> buckets = histogram.cumulative();
            reply.field(command.name()).map(2);
            reply.field("calls").integer(histogram.count());
            reply.field("histogram_usec").map(buckets.size());
            buckets.forEach((micros, total) -> {
                reply.integer(micros);
                reply.integer(total);
            });
        }
    }

    /** MONITOR. A second one has no reply. */
    private static void monitor(Call call) {
        call.requireConnection();
        if (!call.canBlock()) {
            throw CommandError.err("MONITOR isn't allowed for DENY BLOCKING client");
        }
        if (!call.client().isMonitor()) {
            call.diagnostics().monitors().add(call.client());
            call.reply().ok();
        }
    }
}
