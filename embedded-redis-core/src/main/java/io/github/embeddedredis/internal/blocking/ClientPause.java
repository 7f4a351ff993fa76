package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * {@code CLIENT PAUSE}: holds requests in their clients' buffers, and keeps keys from expiring, until a time on the
 * server's clock. Callers inside the JVM are never held, so a test can always look and unpause.
 */
public final class ClientPause {
    /** Tells the requests that a pause of writes holds. */
    public interface Writes {
        boolean mayWrite(Client client, CommandSpec command, Request request);
    }

    private final Keyspace keyspace;
    private final Set<Client> held = new LinkedHashSet<>();
    // The server's own reasons to hold writes, such as a failover. They have no time, and CLIENT UNPAUSE does not end
    // them.
    private final Map<Object, Writes> holders = new HashMap<>(0);
    // Null while no client has asked for a pause.
    private @Nullable Writes writes;
    private boolean all;
    private long end;

    public ClientPause(Keyspace keyspace) {
        this.keyspace = keyspace;
        // The keyspace outlives a stop, and a pause does not.
        keyspace.setPaused(false);
    }

    /** Begins a pause. One that is under way can only get longer and stricter. */
    public void begin(long until, boolean everything, Writes rule) {
        endIfDue();
        if (writes != null || until > keyspace.now()) {
            end = writes == null ? until : Math.max(end, until);
            all |= everything;
            writes = rule;
            keyspace.setPaused(true);
        }
    }

    public void holdWrites(Object holder, Writes rule) {
        holders.put(holder, rule);
        keyspace.setPaused(true);
    }

    public void releaseWrites(Object holder) {
        if (holders.remove(holder) != null) {
            wakeAll();
        }
    }

    /** Whether {@code CLIENT PAUSE} is in force. */
    public boolean isOnRequest() {
        return writes != null;
    }

    /** Whether a request must wait. If so, its client is paused, and offers it again when it is woken. */
    public boolean holds(Client client, CommandSpec command, Request request) {
        Writes rule = writes != null || holders.isEmpty()
                ? writes
                : holders.values().iterator().next();
        if (rule == null
                || client.isInProcess()
                || client.isReplica()
                || !(all || rule.mayWrite(client, command, request))) {
            return false;
        }
        client.setPaused(true);
        held.add(client);
        return true;
    }

    public void endIfDue() {
        if (writes != null && keyspace.now() >= end) {
            end();
        }
    }

    /** After a jump of the clock. One that goes back leaves the pause the time that it had left. */
    public void catchUp(long jumpMillis) {
        end += Math.min(jumpMillis, 0);
        endIfDue();
    }

    public void end() {
        writes = null;
        all = false;
        wakeAll();
    }

    /** Lets the held clients offer their requests again, in the order in which they came. */
    private void wakeAll() {
        keyspace.setPaused(writes != null || !holders.isEmpty());
        for (Client client : held) {
            client.setPaused(false);
            client.markActive(keyspace.now());
            client.transport().wake();
        }
        held.clear();
    }

    /** Forgets a client that has left. Its request never runs. */
    public void release(Client client) {
        held.remove(client);
    }

    public int size() {
        return held.size();
    }
}
