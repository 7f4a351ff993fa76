package io.github.embeddedredis;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.faults.Tape;
import io.github.embeddedredis.internal.server.Controls;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * The commands that clients have sent over their connections since {@link EmbeddedRedis#record()}, in the order of their
 * arrival. Refused ones are there too. Those of {@link EmbeddedRedis#call}, fixtures and the inside of scripts are not.
 *
 * <pre>{@code
 * try (Recording recording = redis.record()) {
 *     service.rename(7, "Ada");
 *     recording.await(command -> command.is("PUBLISH", "changes"), Duration.ofSeconds(5));
 *     assert recording.commands().get(0).is("HSET", "user:7");
 * }
 * }</pre>
 *
 * <p>It may take an eighth of the heap. Past that it is dropped, and its methods throw {@link IllegalStateException}.
 */
public final class Recording implements AutoCloseable {
    private static final int SHOWN = 10;

    private final Tape tape;

    Recording(List<Controls> nodes) {
        Tape started = new Tape(nodes.get(0).durable().heapBytes() / 8);
        nodes.forEach(node -> node.add(additions -> additions.tapes().add(started)));
        this.tape = started;
    }

    /** Returns the commands so far, in an unmodifiable list. They stay readable after {@link #close()}. */
    public List<RecordedCommand> commands() {
        return tape.from(0).stream().map(RecordedCommand::new).toList();
    }

    /** Returns the commands of one name so far. */
    public List<RecordedCommand> commands(String name) {
        Objects.requireNonNull(name, "name");
        return commands().stream().filter(command -> command.is(name)).toList();
    }

    /** Returns the first command of a name, as {@link #await(Predicate, Duration)} does. */
    public RecordedCommand await(String name, Duration timeout) {
        Objects.requireNonNull(name, "name");
        return await(command -> command.is(name), timeout);
    }

    /**
     * Returns the first command that matches, be it an earlier one, and waits for it if need be.
     *
     * @throws AssertionError if none comes in time, or the recording is closed
     * @throws IllegalStateException if the thread is interrupted
     */
    public RecordedCommand await(Predicate<? super RecordedCommand> match, Duration timeout) {
        MonotonicClock clock = MonotonicClock.system();
        long start = clock.nanos();
        long allowed = TimeUnit.NANOSECONDS.convert(timeout);
        try {
            int seen = 0;
            for (long left = allowed; ; left = allowed - (clock.nanos() - start)) {
                List<Tape.Entry> more = tape.from(seen, left, clock);
                Optional<RecordedCommand> found =
                        more.stream().map(RecordedCommand::new).filter(match).findFirst();
                if (found.isPresent()) {
                    return found.get();
                }
                seen += more.size();
                if (more.isEmpty() || left <= 0) {
                    throw new AssertionError("No matching command came within " + TimeUnit.MILLISECONDS.convert(timeout)
                            + " ms. The last of " + seen + ": " + commands().subList(Math.max(0, seen - SHOWN), seen));
                }
            }
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while waiting for a command", interrupt);
        }
    }

    /** Stops recording. */
    @Override
    public void close() {
        tape.close();
    }
}
