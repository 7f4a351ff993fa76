package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import java.util.LinkedHashSet;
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
    // Null while there is no pause.
    private @Nullable Writes writes;
    private boolean all;
    private long end;

    public ClientPause(Keyspace keyspace) {
        this.keyspace = keyspace;
        // The keyspace outlives a stop, and a pause does not.
        keyspace.setHeld(false);
    }

    /** Begins a pause. One that is under way can only get longer and stricter. */
    public void begin(long until, boolean everything, Writes rule) {
        endIfDue();
        if (writes != null || until > keyspace.now()) {
            end = writes == null ? until : Math.max(end, until);
            all |= everything;
            writes = rule;
            keyspace.setHeld(true);
        }
    }

    /** Whether a request must wait. If so, its client is paused, and offers it again when it is woken. */
    public boolean holds(Client client, CommandSpec command, Request request) {
        if (writes == null || client.isInProcess() || !(all || writes.mayWrite(client, command, request))) {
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

    /** Lets the held clients go on, in the order in which they came. */
    public void end() {
        writes = null;
        all = false;
        keyspace.setHeld(false);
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
