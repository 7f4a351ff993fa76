package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * {@code CLIENT PAUSE}: holds requests in their clients' buffers, and keeps keys from expiring, until a time on the
 * server's clock. Callers inside the JVM are never held, so a test can always look and unpause.
 */
public final class ClientPause {
    /** Tells the requests that a pause of writes holds. */
    public interface Writes {
        boolean mayWrite(CommandSpec command, Request request);
    }

    private final Keyspace keyspace;
    private final Writes writes;
    private final Set<Client> held = new LinkedHashSet<>();
    // The server's own reasons to hold writes, such as a failover. Neither time nor CLIENT UNPAUSE ends them.
    private final Set<Object> holders = new HashSet<>(0);
    private boolean requested;
    private boolean all;
    private long end;

    public ClientPause(Keyspace keyspace, Writes writes) {
        this.keyspace = keyspace;
        this.writes = writes;
        // The keyspace outlives a stop, and a pause does not.
        keyspace.setPaused(false);
    }

    /** Begins a pause. One that is under way can only get longer and stricter. */
    public void begin(long until, boolean everything) {
        endIfDue();
        if (requested || until > keyspace.now()) {
            end = requested ? Math.max(end, until) : until;
            all |= everything;
            requested = true;
            keyspace.setPaused(true);
        }
    }

    public void holdWrites(Object holder) {
        holders.add(holder);
        keyspace.setPaused(true);
    }

    public void releaseWrites(Object holder) {
        if (holders.remove(holder)) {
            wakeAll();
        }
    }

    /** Whether {@code CLIENT PAUSE} is in force. */
    public boolean isOnRequest() {
        return requested;
    }

    /** Whether a request must wait. If so, its client is paused, and offers it again when it is woken. */
    public boolean holds(Client client, CommandSpec command, Request request) {
        if ((!requested && holders.isEmpty())
                || client.isInProcess()
                || client.isReplica()
                || !(all || client.anyStep(command, request, writes::mayWrite))) {
            return false;
        }
        client.setPaused(true);
        held.add(client);
        return true;
    }

    public void endIfDue() {
        if (requested && keyspace.now() >= end) {
            end();
        }
    }

    /** After a jump of the clock. One that goes back leaves the pause the time that it had left. */
    public void catchUp(long jumpMillis) {
        end += Math.min(jumpMillis, 0);
        endIfDue();
    }

    public void end() {
        requested = false;
        all = false;
        wakeAll();
    }

    /** Lets the held clients offer their requests again, in the order in which they came. */
    private void wakeAll() {
        keyspace.setPaused(requested || !holders.isEmpty());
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
