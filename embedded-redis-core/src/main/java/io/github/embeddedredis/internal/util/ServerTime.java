package io.github.embeddedredis.internal.util;

import java.time.Clock;
import java.time.Instant;

/** The time that commands see: a base clock that a test can shift or hold. Any thread may read and move it. */
public final class ServerTime {
    private final Clock base;
    private volatile Setting setting = new Setting(false, 0);

    /** When frozen, {@code micros} is the time itself; otherwise it is the distance from the base clock. */
    private record Setting(boolean frozen, long micros) {}

    public ServerTime(Clock base) {
        this.base = base;
    }

    public long millis() {
        Setting now = setting;
        // The usual case skips the Instant, which every command would pay for.
        return !now.frozen && now.micros == 0 ? base.millis() : Math.floorDiv(micros(), 1000);
    }

    public long micros() {
        Setting now = setting;
        return now.frozen ? now.micros : micros(base.instant()) + now.micros;
    }

    public static long micros(Instant instant) {
        return Math.addExact(Math.multiplyExact(instant.getEpochSecond(), 1_000_000L), instant.getNano() / 1000);
    }

    public synchronized void advance(long micros) {
        setting = new Setting(setting.frozen, setting.micros + micros);
    }

    public synchronized void set(long micros) {
        moveTo(setting.frozen, micros);
    }

    public synchronized void setFrozen(boolean frozen) {
        if (frozen != setting.frozen) {
            moveTo(frozen, micros());
        }
    }

    /** Takes over the setting of a time with the same base clock. */
    public synchronized void follow(ServerTime other) {
        setting = other.setting;
    }

    public synchronized void reset() {
        setting = new Setting(false, 0);
    }

    private void moveTo(boolean frozen, long micros) {
        setting = new Setting(frozen, frozen ? micros : micros - micros(base.instant()));
    }
}
