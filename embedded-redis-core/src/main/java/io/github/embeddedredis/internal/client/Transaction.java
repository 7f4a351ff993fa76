package io.github.embeddedredis.internal.client;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.ArrayList;
import java.util.List;

/** The commands that a client has queued since {@code MULTI}. */
public final class Transaction {
    /** A command that was admitted, with its own copy of the arguments. */
    public record Step(CommandSpec command, Request request) {}

    private final Client client;
    private List<Step> steps = new ArrayList<>();
    private long argumentBytes;
    private long heapBytes;
    private boolean spoiled;

    public Transaction(Client client) {
        this.client = client;
    }

    /** Throws if the queue does not fit in the heap, and then lets go of it. */
    public void queue(CommandSpec command, Request request) {
        if (spoiled) {
            return;
        }
        long size = request.heapBytes();
        try {
            client.reserve(size);
        } catch (CommandError noRoom) {
            steps = new ArrayList<>();
            release();
            throw noRoom;
        }
        steps.add(new Step(command, request.copy()));
        client.hold(size);
        heapBytes += size;
        argumentBytes += request.bytes() + (long) Long.BYTES * request.count();
    }

    public List<Step> steps() {
        return steps;
    }

    /** Returns the size of the queue as Redis counts it against the client's query buffer limit. */
    public long bytes() {
        return argumentBytes;
    }

    /** Notes that a command was refused, so that {@code EXEC} will run none. */
    public void spoil() {
        spoiled = true;
    }

    public boolean isSpoiled() {
        return spoiled;
    }

    /** Takes the queue off its client's account. */
    void release() {
        client.hold(-heapBytes);
        heapBytes = 0;
        argumentBytes = 0;
    }
}
