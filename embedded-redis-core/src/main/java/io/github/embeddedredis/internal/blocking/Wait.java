package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.keyspace.DatabaseKey;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parked client, with the command to run again when one of its keys is ready. */
public final class Wait implements DeadlineHeap.Member {
    private final Client client;
    private final CommandSpec command;
    private final Request request;
    private final List<DatabaseKey> keys;
    private final Class<? extends Value> type;
    private final boolean alsoOnLoss;
    private final long bytes;
    private final @Nullable Condition condition;
    private int slot = DeadlineHeap.NONE;

    Wait(Client client, CommandSpec command, Request request, Need need) {
        // A key is copied once more, and takes about this much in the tables.
        this.bytes = request.heapBytes()
                + need.keys().stream().mapToLong(key -> 320L + key.length()).sum();
        client.reserve(bytes);
        this.client = client;
        this.command = command;
        this.request = request.copy();
        this.keys = need.keys().stream()
                .map(key -> new DatabaseKey(client.database(), key.copy()))
                .toList();
        this.type = need.type();
        this.condition = need.condition();
        this.alsoOnLoss = need.alsoOnLoss();
    }

    public Client client() {
        return client;
    }

    public CommandSpec command() {
        return command;
    }

    public Request request() {
        return request;
    }

    /** Answers a wait that ends without its command running again. */
    public void replyAtEnd() {
        if (condition == null) {
            client.reply().nilArray();
        } else {
            condition.reply(client.reply());
        }
    }

    /** Returns the heap that it takes. */
    long bytes() {
        return bytes;
    }

    List<DatabaseKey> keys() {
        return keys;
    }

    boolean alsoOnLoss() {
        return alsoOnLoss;
    }

    boolean isWorthRetrying(@Nullable Entry entry) {
        return alsoOnLoss || (entry != null && entry.is(type));
    }

    @Override
    public int slot() {
        return slot;
    }

    @Override
    public void setSlot(int slot) {
        this.slot = slot;
    }
}
