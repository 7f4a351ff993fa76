package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyListeners;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.faults.Tape;
import io.github.embeddedredis.internal.util.Log;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What Java code has added to a server. It outlives a stop, and changes only between commands.
 *
 * @param table the commands, the added ones included
 * @param handlers the added commands' handlers
 * @param listeners who hears of changes to keys
 * @param alarms timers and delays
 * @param faults the injected faults
 * @param tapes the open recordings
 * @param sibling what ties it to the other nodes of its topology, if it has one
 */
public record Additions(
        CommandTable table,
        Map<CommandSpec, Handler> handlers,
        KeyListeners listeners,
        Alarms alarms,
        FaultRules faults,
        List<Tape> tapes,
        AtomicReference<@Nullable Sibling> sibling) {
    Additions(CommandTable table, long heapBytes, Log log) {
        this(
                table,
                new HashMap<>(),
                new KeyListeners(heapBytes / 8, log),
                new Alarms(MonotonicClock.system()),
                new FaultRules(),
                new ArrayList<>(),
                new AtomicReference<>());
    }
}
