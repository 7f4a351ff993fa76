package io.github.embeddedredis.internal.stats;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;

/** All that watches commands run: the slow log, latency, monitors, and the warning about a stall. */
public final class Diagnostics {
    private static final int LOGGED_KEY_BYTES = 128;

    private final SlowLog slowLog;
    private final LatencyEvents latency;
    private final Monitors monitors = new Monitors();
    private final Stats stats;
    private final Keyspace keyspace;
    private final Log log;
    private final Setting slowMicros;
    private final Setting stallMillis;
    private final Setting tracking;
    private final Setting hideData;

    public Diagnostics(Config config, Stats stats, Keyspace keyspace, Log log, long heapBytes) {
        this.slowLog = new SlowLog(config, heapBytes);
        this.latency = new LatencyEvents(config);
        this.stats = stats;
        this.keyspace = keyspace;
        this.log = log;
        this.slowMicros = config.setting("slowlog-log-slower-than");
        this.stallMillis = config.setting("stall-log-threshold");
        this.tracking = config.setting("latency-tracking");
        this.hideData = config.setting("hide-user-data-from-log");
    }

    public SlowLog slowLog() {
        return slowLog;
    }

    public LatencyEvents latency() {
        return latency;
    }

    public Monitors monitors() {
        return monitors;
    }

    /** Shows a command to the monitors. One that runs a script is shown before the script's commands, and others after their run. */
    public void show(Client client, CommandSpec command, Request request, boolean hasRun) {
        if (!monitors.isEmpty()
                && !client.isReplaying()
                && !command.flags().contains("admin")
                && command.flags().contains("skip_monitor") != hasRun) {
            monitors.feed(client, Secrets.hide(command, request), keyspace.micros());
        }
    }

    /** Takes note of a command that has ended. The sender of a script's command is the script's caller. */
    public void ran(Client sender, CommandSpec command, Request request, long nanos) {
        if (sender.isReplaying()) {
            return;
        }
        stats.commandRan(command, nanos);
        if (tracking.isYes()) {
            stats.track(command, nanos);
        }
        long limit = slowMicros.number();
        if (limit >= 0 && nanos / 1000 >= limit && !command.flags().contains("skip_slowlog")) {
            slowLog.add(sender, Secrets.hide(command, request), keyspace.now(), nanos / 1000);
        }
        if (nanos >= 1_000_000) {
            noteSpike(sender, command, request, nanos);
        }
    }

    private void noteSpike(Client sender, CommandSpec command, Request request, long nanos) {
        long millis = nanos / 1_000_000;
        latency.add(command.flags().contains("fast") ? "fast-command" : "command", nanos, keyspace.now() + millis);
        if (stallMillis.number() > 0 && millis >= stallMillis.number()) {
            List<Slice> arguments = Secrets.hide(command, request);
            List<CommandKeys.Key> keys = hideData.isYes() ? List.of() : CommandKeys.of(command, arguments);
            String key = keys.isEmpty()
                    ? ""
                    : " on the key '"
                            + Text.fromWire(
                                    Text.quoted(arguments.get(keys.get(0).position()), LOGGED_KEY_BYTES)) + "'";
            log.warning("The command '" + command.name() + "'" + key + " of client " + sender.id()
                    + " held the event loop for " + millis + " ms");
        }
    }
}
