package io.github.embeddedredis.extension;

import java.time.Duration;
import java.util.function.Consumer;

/**
 * Adds Java code to a server. What is registered stays through {@code reset()} and restarts, until its registration is
 * closed. Any thread may register, and so may the code that was registered.
 *
 * <pre>{@code
 * redis.extensions().command(
 *         CommandDefinition.named("counter.add").arity(3).flags(CommandFlag.WRITE).keys(1, 1, 1),
 *         call -> call.call("INCRBY", call.bytes(1), call.integer(2)));
 * redis.extensions().every(Duration.ofSeconds(1), server -> server.call("INCR", "ticks"));
 * redis.extensions().onKeyEvent((change, server) -> System.out.println(change));
 * }</pre>
 *
 * <p>Do not implement it: later releases add methods.
 */
public interface Extensions {
    /**
     * Adds a command, which clients, transactions and scripts call like any other.
     *
     * @throws IllegalArgumentException if there is a command of that name
     */
    Registration command(CommandDefinition definition, CommandHandler handler);

    /**
     * Runs a task once, as a time event. The delay is real time, and moving the server's clock forward shortens it. An
     * exception from the task is logged.
     *
     * @throws IllegalArgumentException if the delay is negative
     */
    Registration after(Duration delay, Consumer<ServerContext> task);

    /**
     * Runs a task after each period, as {@link #after} does once. A jump of the clock over many periods runs it once.
     *
     * @throws IllegalArgumentException if the period is under a millisecond
     */
    Registration every(Duration period, Consumer<ServerContext> task);

    /**
     * Reports each change that has a keyspace notification, whatever {@code notify-keyspace-events} says. The listener runs
     * after the command, transaction or script that made the change, and before its reply is sent. An exception from it is
     * logged.
     */
    Registration onKeyEvent(KeyListener listener);
}
