package io.github.embeddedredis.internal.replication;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Before a shutdown: holds writes until the replicas have them all, for at most {@code shutdown-timeout}. */
public final class Drain {
    private final Node node;
    private final Replicas replicas;
    private final List<Consumer<Boolean>> waiters = new ArrayList<>();
    private long startedAt;

    Drain(Node node, Replicas replicas) {
        this.node = node;
        this.replicas = replicas;
    }

    public boolean isActive() {
        return !waiters.isEmpty();
    }

    public boolean isNeeded() {
        return node.setting("shutdown-timeout").number() > 0
                && !node.role().isReplica()
                && lagging().findAny().isPresent();
    }

    private Stream<Replica> lagging() {
        return replicas.all().stream().filter(replica -> replica.acknowledges() && !replicas.hasEveryChange(replica));
    }

    /** The waiter hears true when the shutdown may go on, and false if it was called off. */
    public void begin(Consumer<Boolean> waiter) {
        if (!isActive()) {
            startedAt = node.millis();
            node.log().notice("Waiting for replicas before shutting down.");
            node.pause().holdWrites(this);
            replicas.requestAcks();
        }
        waiters.add(waiter);
    }

    public long millisLeft() {
        return Math.max(0, startedAt + 1000 * node.setting("shutdown-timeout").number() - node.millis());
    }

    void beforeSleep() {
        if (isActive() && (!isNeeded() || millisLeft() == 0)) {
            lagging()
                    .forEach(replica -> node.log()
                            .warning("Lagging replica " + replica.name() + " reported offset "
                                    + replica.acknowledged()));
            end(true);
        }
    }

    public void end(boolean goOn) {
        List<Consumer<Boolean>> told = List.copyOf(waiters);
        waiters.clear();
        node.pause().releaseWrites(this);
        told.forEach(waiter -> waiter.accept(goOn));
    }
}
