package io.github.embeddedredis;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandHandler;
import io.github.embeddedredis.extension.Extensions;
import io.github.embeddedredis.extension.KeyListener;
import io.github.embeddedredis.extension.Registration;
import io.github.embeddedredis.extension.ServerContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;

/** Puts users' code on every node. A replica only repeats its master's changes, so its timers and listeners keep still. */
final class TopologyExtensions implements Extensions {
    private final List<EmbeddedRedisServer> nodes;

    TopologyExtensions(List<EmbeddedRedisServer> nodes) {
        this.nodes = nodes;
    }

    @Override
    public Registration command(CommandDefinition definition, CommandHandler handler) {
        return onEach(node -> node.extensions().command(definition, handler));
    }

    @Override
    public Registration after(Duration delay, Consumer<ServerContext> task) {
        return onEach(node -> node.extensions().after(delay, asMaster(node, task)));
    }

    @Override
    public Registration every(Duration period, Consumer<ServerContext> task) {
        return onEach(node -> node.extensions().every(period, asMaster(node, task)));
    }

    @Override
    public Registration onKeyEvent(KeyListener listener) {
        Objects.requireNonNull(listener, "listener");
        return onEach(node -> node.extensions().onKeyEvent((event, server) -> {
            if (!node.controls().isReplica()) {
                listener.onKeyEvent(event, server);
            }
        }));
    }

    private static Consumer<ServerContext> asMaster(EmbeddedRedisServer node, Consumer<ServerContext> task) {
        Objects.requireNonNull(task, "task");
        return server -> {
            if (!node.controls().isReplica()) {
                task.accept(server);
            }
        };
    }

    /** Registers on all nodes or on none. */
    private Registration onEach(Function<EmbeddedRedisServer, Registration> register) {
        List<Registration> made = new ArrayList<>();
        Registration all = () -> made.forEach(Registration::close);
        try {
            nodes.forEach(node -> made.add(register.apply(node)));
        } catch (RuntimeException refusal) {
            all.close();
            throw refusal;
        }
        return all;
    }
}
