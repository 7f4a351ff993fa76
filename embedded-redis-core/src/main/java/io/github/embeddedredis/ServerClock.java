package io.github.embeddedredis;

import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.server.Instance;
import io.github.embeddedredis.internal.util.ServerTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The time that a server's commands see. It runs with real time until a test moves or freezes it. Expiry, {@code TIME},
 * stream ids, idle times and the timeouts of blocking commands follow it. It is a {@link Clock}, so the application under test can share it.
 *
 * <pre>{@code
 * redis.call("SET", "session", "abc", "EX", 1800);
 * redis.clock().advance(Duration.ofMinutes(30));
 * assert redis.call("GET", "session").isNull();
 * }</pre>
 */
public final class ServerClock extends Clock {
    // The start of the year 10000. Later times are mistakes, and would overflow a count of microseconds sooner or
    // later.
    private static final long END_SECOND = 253_402_300_800L;

    private final Instance instance;
    private final ZoneId zone;

    ServerClock(Instance instance, ZoneId zone) {
        this.instance = instance;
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
        new Controls(instance).moveClock(time -> time.advance(TimeUnit.MICROSECONDS.convert(duration)));
    }

    /**
     * Moves the clock to an instant, forward or back. A frozen clock stays frozen. Going back, blocked clients keep the time that they had left, and keys that have gone do not return.
     *
     * @throws IllegalArgumentException if the instant is before 1970 or after 9999
     */
    public void set(Instant instant) {
        if (instant.getEpochSecond() < 0 || instant.getEpochSecond() >= END_SECOND) {
            throw new IllegalArgumentException("The clock cannot be set to " + instant);
        }
        new Controls(instance).moveClock(time -> time.set(ServerTime.micros(instant)));
    }

    /** Holds the clock still. Only {@link #advance} and {@link #set} move it then. */
    public void freeze() {
        instance.time().setFrozen(true);
    }

    /** Lets a frozen clock run on from where it stands. */
    public void resume() {
        instance.time().setFrozen(false);
    }

    @Override
    public long millis() {
        return instance.time().millis();
    }

    @Override
    public Instant instant() {
        return Instant.EPOCH.plus(instance.time().micros(), java.time.temporal.ChronoUnit.MICROS);
    }

    @Override
    public ZoneId getZone() {
        return zone;
    }

    /** Returns the same clock in another zone. Moving either moves both. */
    @Override
    public ServerClock withZone(ZoneId newZone) {
        return new ServerClock(instance, Objects.requireNonNull(newZone, "zone"));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ServerClock clock && clock.instance == instance && clock.zone.equals(zone);
    }

    @Override
    public int hashCode() {
        return Objects.hash(instance, zone);
    }

    @Override
    public String toString() {
        return "ServerClock[" + instant() + "," + zone + "]";
    }
}
