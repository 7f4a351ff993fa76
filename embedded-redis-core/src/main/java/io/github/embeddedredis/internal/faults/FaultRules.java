package io.github.embeddedredis.internal.faults;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The faults that stand, oldest first. */
public final class FaultRules {
    private final List<FaultRule> rules = new ArrayList<>();
    private @Nullable Predicate<Client> siblings;

    /** Names the clients that are other nodes of the same topology. */
    public void spare(Predicate<Client> test) {
        siblings = test;
    }

    /** Whether faults and recordings pass a client by, since it only carries replication. */
    public boolean spares(Client client) {
        return client.isMaster() || client.isReplica() || (siblings != null && siblings.test(client));
    }

    public boolean isEmpty() {
        return rules.isEmpty();
    }

    public void add(FaultRule rule) {
        rules.add(rule);
    }

    public void remove(FaultRule rule) {
        rules.remove(rule);
    }

    public void clear() {
        rules.clear();
    }

    public boolean contains(FaultRule rule) {
        return rules.contains(rule);
    }

    public boolean has(FaultRule.Effect effect) {
        for (FaultRule rule : rules) {
            if (rule.effect() == effect) {
                return true;
            }
        }
        return false;
    }

    /** Returns the oldest fault with this effect that strikes a request. */
    public @Nullable FaultRule strike(FaultRule.Effect effect, CommandSpec command, Request request) {
        for (FaultRule rule : rules) {
            if (rule.effect() == effect && rule.strikes(command, request)) {
                return rule;
            }
        }
        return null;
    }
}
