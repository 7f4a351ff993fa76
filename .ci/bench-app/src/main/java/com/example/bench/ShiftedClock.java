package com.example.bench;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;

/** The system's clock, which can be put forward without the server's knowledge. */
final class ShiftedClock extends Clock {
    private volatile Clock current = Clock.systemUTC();

    void shift(Duration duration) {
        current = Clock.offset(Clock.systemUTC(), duration);
    }

    @Override
    public long millis() {
        return current.millis();
    }

    @Override
    public Instant instant() {
        return current.instant();
    }

    @Override
    public ZoneId getZone() {
        return current.getZone();
    }

    @Override
    public Clock withZone(ZoneId zone) {
        return current.withZone(zone);
    }
}
