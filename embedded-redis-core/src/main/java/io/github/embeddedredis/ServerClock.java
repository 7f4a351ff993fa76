package io.github.embeddedredis;

import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.server.Instance;
import io.github.embeddedredis.internal.server.SharedTime;
import io.github.embeddedredis.internal.server.Siblings;
import io.github.embeddedredis.internal.util.ServerTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The time that a server's commands see. It runs with real time until a test moves or freezes it. Expiry, {@code TIME},
 * stream ids, idle times and the timeouts of blocking commands follow it. It is a {@link Clock}, so the application
 * under test can share it.
 *
 * <pre>{@code
 * redis.call("SET", "session", "abc", "EX", 1800);
 * redis.clock().advance(Duration.ofMinutes(30));
 * assert redis.call("GET", "session").isNull();
 * }</pre>
 */
public final class ServerClock extends Clock {
    // The start of the year 10000. Later times are mistakes, and would in the end overflow a count of microseconds.
    private static final long END_SECOND = 253_402_300_800L;

    private final ServerTime time;
    // Exactly one of these two is set.
    private final @Nullable Instance alone;
    private final @Nullable SharedTime shared;
    private final ZoneId zone;

    ServerClock(Instance instance) {
        this(instance.time(), instance, null, ZoneOffset.UTC);
    }

    ServerClock(SharedTime shared) {
        this(shared.time(), null, shared, ZoneOffset.UTC);
    }

    private ServerClock(ServerTime time, @Nullable Instance alone, @Nullable SharedTime shared, ZoneId zone) {
        this.time = time;
        this.alone = alone;
        this.shared = shared;
        this.zone = zone;
    }

    /**
     * Moves the clock forward. When this returns, every key whose time has come is gone, and every blocking
     * command whose time is up has been answered.
     *
     * @throws IllegalArgumentException if the duration is negative, or leads past the year 9999
     */
    public void advance(Duration duration) {
        if (duration.isNegative()
                || duration.toSeconds() >= END_SECOND - instant().getEpochSecond()) {
            throw new IllegalArgumentException("The clock cannot advance by " + duration);
        }
        move(moved -> moved.advance(TimeUnit.MICROSECONDS.convert(duration)));
    }

    /**
     * Moves the clock to an instant, forward or back. A frozen clock stays frozen. Going back, blocked clients keep the
     * time that they had left, and keys that have gone do not return.
     *
     * @throws IllegalArgumentException if the instant is before 1970 or after 9999
     */
    public void set(Instant instant) {
        if (instant.getEpochSecond() < 0 || instant.getEpochSecond() >= END_SECOND) {
            throw new IllegalArgumentException("The clock cannot be set to " + instant);
        }
        move(moved -> moved.set(ServerTime.micros(instant)));
    }

    private void move(Consumer<ServerTime> move) {
        if (shared != null) {
            shared.move(move);
        } else {
            new Controls(Objects.requireNonNull(alone)).moveClock(move);
        }
    }

    private void setFrozen(boolean frozen) {
        if (shared != null) {
            shared.setFrozen(frozen);
        } else {
            time.setFrozen(frozen);
        }
    }

    /** Returns the nodes that share this clock. */
    Siblings siblings() {
        return Objects.requireNonNull(shared).siblings();
    }

    /** A reset has put one node back on real time, and so the others must follow. */
    void wasReset() {
        if (shared != null) {
            shared.reset();
        }
    }

    /** Holds the clock still. Only {@link #advance} and {@link #set} move it then. */
    public void freeze() {
        setFrozen(true);
    }

    /** Lets a frozen clock run on from where it stands. */
    public void resume() {
        setFrozen(false);
    }

    @Override
    public long millis() {
        return time.millis();
    }

    @Override
    public Instant instant() {
        return Instant.EPOCH.plus(time.micros(), ChronoUnit.MICROS);
    }

    @Override
    public ZoneId getZone() {
        return zone;
    }

    /** Returns the same clock in another zone. Moving either moves both. */
    @Override
    public ServerClock withZone(ZoneId newZone) {
        return new ServerClock(time, alone, shared, Objects.requireNonNull(newZone, "zone"));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ServerClock clock && clock.time == time && clock.zone.equals(zone);
    }

    @Override
    public int hashCode() {
        return Objects.hash(time, zone);
    }

    @Override
    public String toString() {
        return "ServerClock[" + instant() + "," + zone + "]";
    }
}
