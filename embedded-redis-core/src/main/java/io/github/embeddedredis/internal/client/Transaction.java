package io.github.embeddedredis.internal.client;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import java.util.ArrayList;
import java.util.List;

/** The commands that a client has queued since {@code MULTI}. */
public final class Transaction {
    /** A command that was admitted, with its own copy of the arguments. */
    public record Step(CommandSpec command, Request request) {}

    // About what a step, and each of its arguments, takes on the heap besides the bytes.
    private static final int OVERHEAD = 48;

    private final List<Step> steps = new ArrayList<>();
    private long bytes;
    private boolean spoiled;

    public void queue(CommandSpec command, Request request) {
        if (!spoiled) {
            steps.add(new Step(command, request.copy()));
            bytes += OVERHEAD;
            for (int i = 0; i < request.count(); i++) {
                bytes += (long) OVERHEAD + request.get(i).length();
            }
        }
    }

    public List<Step> steps() {
        return steps;
    }

    /** Returns the memory that the queue takes, which counts against the client's query buffer limit. */
    public long bytes() {
        return bytes;
    }

    /** Notes that a command was refused, so that {@code EXEC} will run none. */
    public void spoil() {
        spoiled = true;
    }

    public boolean isSpoiled() {
        return spoiled;
    }
}
