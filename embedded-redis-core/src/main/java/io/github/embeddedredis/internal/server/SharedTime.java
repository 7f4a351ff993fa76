package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.util.ServerTime;
import java.time.Clock;
import java.util.List;
import java.util.function.Consumer;

/**
 * The one time of a topology's nodes. Each node keeps a copy, which changes only on its own loop, since a node must learn
 * of a jump before any of its timeouts sees it. Any thread may call these.
 */
public final class SharedTime {
    private final ServerTime time;
    private final List<Instance> nodes;
    private final Siblings siblings;

    public SharedTime(Clock base, List<Instance> nodes) {
        this.time = new ServerTime(base);
        this.nodes = List.copyOf(nodes);
        this.siblings = new Siblings(nodes);
    }

    public Siblings siblings() {
        return siblings;
    }

    public ServerTime time() {
        return time;
    }

    /** Returns when all that the new time makes due has happened on every node. */
    public void move(Consumer<ServerTime> move) {
        if (nodes.stream().anyMatch(Instance::isOnLoop)) {
            throw new IllegalStateException("The server's own thread cannot wait for the server");
        }
        move.accept(time);
        for (Instance node : nodes) {
            new Controls(node).moveClock(own -> own.follow(time));
        }
        // A replica removes a key only when its master says so.
        siblings.catchUp();
    }

    public void setFrozen(boolean frozen) {
        time.setFrozen(frozen);
        nodes.forEach(node -> node.time().follow(time));
    }

    /** Puts all nodes back on real time, which hurries no timer. */
    public void reset() {
        time.reset();
        for (Instance node : nodes) {
            node.change(
                    running -> running.interventions().moveClock(own -> own.follow(time), false),
                    () -> node.time().follow(time));
        }
    }
}
