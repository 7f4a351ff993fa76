package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.net.Peer;
import io.github.embeddedredis.internal.net.Peers;
import io.github.embeddedredis.internal.propagation.CommandBuffer;
import io.github.embeddedredis.internal.rdb.Payloads;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One {@code MIGRATE}. It sends a {@code RESTORE} for each key, and deletes only those that the target has confirmed. */
final class Migration {
    private static final int BATCH_BYTES = 64 * 1024;

    private final Call call;
    private final MigrateOptions options;
    private final Peers peers;
    private final Payloads payloads;
    private final List<Entry> entries = new ArrayList<>();
    private final List<Slice> confirmed = new ArrayList<>();
    private boolean writing;
    // The first thing that went wrong.
    private @Nullable String error;

    Migration(Call call, MigrateOptions options, Peers peers, Payloads payloads) {
        this.call = call;
        this.options = options;
        this.peers = peers;
        this.payloads = payloads;
    }

    void run() {
        for (Slice key : options.keys()) {
            Entry entry = call.read(key);
            if (entry != null) {
                DumpCommands.reserveForPayload(call, entry);
                entries.add(entry);
            }
        }
        if (entries.isEmpty()) {
            call.reply().status("NOKEY");
            return;
        }
        attempt(true);
        if (!options.copy() && !confirmed.isEmpty()) {
            deleteConfirmed();
        }
        if (error == null) {
            call.reply().ok();
        } else {
            call.replyError(error, false);
        }
    }

    private void attempt(boolean mayRepeat) {
        Peer peer;
        try {
            peer = peers.open(options.host(), options.port(), options.timeoutMillis());
        } catch (IOException unreachable) {
            fail("IOERR error or timeout connecting to the client");
            return;
        }
        boolean finished = false;
        boolean repeat = false;
        try {
            exchange(peer);
            finished = true;
        } catch (IOException failure) {
            // A kept connection may have been closed by the target since its last use.
            repeat = mayRepeat && confirmed.isEmpty() && error == null && !(failure instanceof SocketTimeoutException);
            if (!repeat) {
                fail("IOERR error or timeout " + (writing ? "writing" : "reading") + " to target instance");
            }
        } finally {
            if (!finished) {
                peers.drop(peer);
            }
        }
        if (repeat) {
            attempt(false);
        }
    }

    private void exchange(Peer peer) throws IOException {
        boolean selects = peer.database() == Peer.UNKNOWN_DATABASE || peer.database() != options.database();
        peer.setDatabase(Peer.UNKNOWN_DATABASE);
        writing = true;
        send(peer, selects);
        writing = false;
        boolean prepared = options.credentials().isEmpty() || isConfirmed(peer);
        prepared &= !selects || isConfirmed(peer);
        for (Entry entry : entries) {
            if (isConfirmed(peer) && prepared) {
                confirmed.add(entry.key());
            }
        }
        if (error == null) {
            peer.setDatabase(options.database());
        }
    }

    private void send(Peer peer, boolean selects) throws IOException {
        CommandBuffer commands = new CommandBuffer();
        if (!options.credentials().isEmpty()) {
            commands.command(1L + options.credentials().size()).word("AUTH");
            options.credentials().forEach(commands::word);
        }
        if (selects) {
            commands.command(2).word("SELECT").word(options.database());
        }
        for (Entry entry : entries) {
            long deadline = call.db().deadline(entry);
            commands.command(options.replace() ? 5 : 4)
                    .word(call.router() == null ? "RESTORE" : "RESTORE-ASKING")
                    .word(entry.key());
            commands.word(deadline == Database.NO_EXPIRY ? 0 : Math.max(1, deadline - call.now()));
            commands.word(payloads.dumpPortably(entry));
            if (options.replace()) {
                commands.word("REPLACE");
            }
            if (commands.size() >= BATCH_BYTES) {
                peer.write(commands.view(0, commands.size()));
                commands.clear();
            }
        }
        peer.write(commands.view(0, commands.size()));
    }

    /** Redis takes any line that is no error for a yes, and so gives its keys up to a web server. */
    private boolean isConfirmed(Peer peer) throws IOException {
        String line = peer.readLine();
        if (line.startsWith("-")) {
            fail("ERR Target instance replied with error: " + line.substring(1));
        } else if (!line.startsWith("+")) {
            throw new IOException("The target does not answer as Redis does");
        }
        return line.startsWith("+");
    }

    private void fail(String reply) {
        if (error == null) {
            error = reply;
        }
    }

    private void deleteConfirmed() {
        for (Slice key : confirmed) {
            // A key can be named twice.
            Entry entry = call.write(call.db(), key);
            if (entry != null) {
                call.db().remove(entry);
                call.effects().changed(call.db(), key, KeyEvent.DEL);
            }
        }
        confirmed.forEach(call.rewrite("DEL")::add);
    }
}
