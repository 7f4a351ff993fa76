package io.github.embeddedredis;

import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.server.Controls;
import java.util.List;

/** A standing fault, from {@link Faults}. */
public final class Fault implements AutoCloseable {
    private final List<Controls> nodes;
    private final FaultRule rule;

    Fault(List<Controls> nodes, FaultRule rule) {
        this.nodes = nodes;
        this.rule = rule;
    }

    /** Returns how many commands it has struck. A hang and a refusal of connections count none. */
    public long hits() {
        return rule.hits();
    }

    /**
     * Removes the fault, and lets the clients go on that it held. Nothing happens if it is already gone.
     *
     * @throws IllegalStateException if connections were refused, and something else has taken the port meanwhile
     */
    @Override
    public void close() {
        nodes.forEach(node -> node.changeFaults(rules -> rules.remove(rule)));
    }
}
