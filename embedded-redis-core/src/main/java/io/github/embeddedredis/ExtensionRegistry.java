package io.github.embeddedredis;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandException;
import io.github.embeddedredis.extension.CommandHandler;
import io.github.embeddedredis.extension.Extensions;
import io.github.embeddedredis.extension.KeyChange;
import io.github.embeddedredis.extension.KeyListener;
import io.github.embeddedredis.extension.Registration;
import io.github.embeddedredis.extension.ServerContext;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyListeners;
import io.github.embeddedredis.internal.server.Additions;
import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;

/** Puts users' commands, timers and listeners on a server. */
final class ExtensionRegistry implements Extensions {
    // Far from the end of the stack, whose overflow could strike in the middle of a change to the data.
    private static final int MAX_RECURSION = 200;

    private final Controls controls;

    ExtensionRegistry(Controls controls) {
        this.controls = controls;
    }

    @Override
    public Registration command(CommandDefinition definition, CommandHandler handler) {
        Objects.requireNonNull(handler, "handler");
        List<String> flags = definition.flags().stream()
                .map(flag -> flag.name().toLowerCase(Locale.ROOT))
                .toList();
        List<Integer> keys = List.of(definition.firstKey(), definition.lastKey(), definition.keyStep());
        return register(additions -> {
            CommandSpec spec = additions.table().add(definition.name(), definition.arity(), flags, keys);
            AtomicInteger depth = new AtomicInteger();
            additions.handlers().put(spec, call -> handle(call, handler, depth));
            return () -> additions.table().remove(spec);
        });
    }

    private void handle(Call call, CommandHandler handler, AtomicInteger depth) {
        try {
            if (depth.incrementAndGet() > MAX_RECURSION) {
                throw CommandError.err("'" + call.command().name() + "' calls itself too deeply");
            }
            Object result = controls.atomically(client -> {
                        client.select(call.db());
                        try (ExtensionContext.ForCommand context =
                                new ExtensionContext.ForCommand(client, controls, call)) {
                            return Optional.ofNullable(handler.handle(context));
                        }
                    })
                    .orElse(null);
            JavaValues.write(result, call.reply());
        } catch (CommandException | ErrorReplyException refusal) {
            throw new CommandError(Text.toWire(String.valueOf(refusal.getMessage())));
        } catch (RuntimeException | OutOfMemoryError forTheExecutor) {
            throw forTheExecutor;
        } catch (Throwable other) {
            // Kotlin throws checked exceptions undeclared, and an Error for unwritten code. Either would end the loop.
            throw new IllegalStateException(other);
        } finally {
            depth.decrementAndGet();
        }
    }

    @Override
    public Registration after(Duration delay, Consumer<ServerContext> task) {
        if (delay.isNegative()) {
            throw new IllegalArgumentException("A delay cannot be negative: " + delay);
        }
        return timer(TimeUnit.NANOSECONDS.convert(delay), 0, task);
    }

    @Override
    public Registration every(Duration period, Consumer<ServerContext> task) {
        if (period.compareTo(Duration.ofMillis(1)) < 0) {
            throw new IllegalArgumentException("A period is at least a millisecond: " + period);
        }
        return timer(TimeUnit.NANOSECONDS.convert(period), TimeUnit.NANOSECONDS.convert(period), task);
    }

    private Registration timer(long delayNanos, long periodNanos, Consumer<ServerContext> task) {
        Objects.requireNonNull(task, "task");
        return register(
                additions -> additions.alarms().set(delayNanos, periodNanos, () -> run("timer", 0, task))::cancel);
    }

    @Override
    public Registration onKeyEvent(KeyListener listener) {
        Objects.requireNonNull(listener, "listener");
        Consumer<KeyListeners.Change> adapter = change ->
                run("key listener", change.database(), server -> listener.onKeyEvent(new Change(change), server));
        return register(additions -> {
            additions.listeners().add(adapter);
            return () -> additions.listeners().remove(adapter);
        });
    }

    /** Takes a step that adds something and returns how to remove it. */
    private Registration register(Function<Additions, Runnable> addition) {
        List<Runnable> removal = new ArrayList<>(1);
        controls.add(additions -> removal.add(addition.apply(additions)));
        return () -> controls.add(additions -> removal.get(0).run());
    }

    private void run(String kind, int database, Consumer<ServerContext> task) {
        controls.atomically(client -> {
            client.select(controls.durable().keyspace().database(database));
            try (ExtensionContext context = new ExtensionContext(client, controls, true)) {
                task.accept(context);
            } catch (Throwable failure) {
                controls.durable().log().failure("An extension's " + kind + " failed", failure);
            }
            return true;
        });
    }

    private record Change(KeyListeners.Change change) implements KeyChange {
        @Override
        public String event() {
            return change.event();
        }

        @Override
        public String key() {
            return change.key().utf8();
        }

        @Override
        public byte[] keyBytes() {
            return change.key().toBytes();
        }

        @Override
        public int database() {
            return change.database();
        }

        @Override
        public String toString() {
            return event() + " " + Text.oneLine(key()) + " in database " + database();
        }
    }
}
