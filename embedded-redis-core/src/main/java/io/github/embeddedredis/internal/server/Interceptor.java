package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.faults.Tape;
import io.github.embeddedredis.internal.resp.Request;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Shows each request from a socket to the recordings, and holds it back while a delay or a hang says so. */
final class Interceptor {
    private final Additions additions;
    private final Map<Client, Delay> delays = new HashMap<>();
    private boolean hung;

    /** The alarm is null once the delay is over, and the request may pass. */
    private record Delay(FaultRule rule, Alarms.@Nullable Alarm alarm) {}

    Interceptor(Additions additions) {
        this.additions = additions;
    }

    /** While true, no request runs and nothing is sent. */
    boolean isHung() {
        return hung;
    }

    /** Whether a request may run now. One that may not is offered again when its client is woken. */
    boolean passes(Client client, Request request, long now) {
        if (delays.isEmpty()
                && additions.tapes().isEmpty()
                && additions.faults().isEmpty()) {
            return true;
        }
        Delay delay = delays.get(client);
        if (delay != null) {
            return delay.alarm() == null && delays.remove(client, delay);
        }
        if (additions.faults().spares(client)) {
            return true;
        }
        if (!additions.tapes().isEmpty()) {
            CommandSpec named = additions.table().find(request.get(0));
            Tape.Entry entry = new Tape.Entry(client.id(), client.database().index(), now, request.copy(), named);
            additions.tapes().removeIf(tape -> !tape.add(entry));
        }
        CommandSpec command = additions.table().find(request, 0);
        FaultRule rule = command == null ? null : additions.faults().strike(FaultRule.Effect.DELAY, command, request);
        if (rule != null) {
            delays.put(client, new Delay(rule, additions.alarms().set(rule.delayNanos(), 0, () -> endDelay(client))));
        }
        return rule == null;
    }

    /** Follows a change of the faults, and lets go of the clients that nothing holds any more. */
    void update(Clients clients) {
        boolean wasHung = hung;
        hung = !additions.faults().isEmpty() && additions.faults().has(FaultRule.Effect.HANG);
        if (wasHung || !delays.isEmpty()) {
            for (Client client : clients.all()) {
                Delay delay = delays.get(client);
                if (delay != null && !additions.faults().contains(delay.rule())) {
                    endDelay(client);
                }
                client.transport().wake();
            }
        }
    }

    /** Forgets a client that has left. Its delayed request never runs. */
    @Nullable
    FaultRule release(Client client) {
        Delay delay = delays.remove(client);
        if (delay == null) {
            return null;
        }
        if (delay.alarm() != null) {
            delay.alarm().cancel();
        }
        return delay.rule();
    }

    private void endDelay(Client client) {
        FaultRule rule = release(client);
        if (rule != null) {
            delays.put(client, new Delay(rule, null));
            client.transport().wake();
        }
    }
}
