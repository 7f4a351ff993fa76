package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import java.util.HashMap;
import java.util.Map;

/** The times at which waits are tried again although no key has changed, as when a pending entry becomes idle. */
final class Reminders {
    private final Map<Wait, Reminder> byWait = new HashMap<>();
    private final DeadlineHeap<Reminder> times = new DeadlineHeap<>();

    private static final class Reminder implements DeadlineHeap.Member {
        private final Wait wait;
        private int slot = DeadlineHeap.NONE;

        Reminder(Wait wait) {
            this.wait = wait;
        }

        @Override
        public int slot() {
            return slot;
        }

        @Override
        public void setSlot(int slot) {
            this.slot = slot;
        }
    }

    /** Replaces a wait's time. With {@link Need#FOREVER} it has none yet, but is still counted. */
    void set(Wait wait, long time) {
        Reminder reminder = byWait.computeIfAbsent(wait, Reminder::new);
        if (time == Need.FOREVER) {
            times.remove(reminder);
        } else {
            times.set(reminder, time);
        }
    }

    void remove(Wait wait) {
        Reminder reminder = byWait.remove(wait);
        if (reminder != null) {
            times.remove(reminder);
        }
    }

    boolean isEmpty() {
        return byWait.isEmpty();
    }

    long earliest() {
        return times.earliest();
    }

    /** Returns the wait with the earliest time, which then has none. */
    Wait takeEarliest() {
        Reminder reminder = times.at(0);
        times.remove(reminder);
        return reminder.wait;
    }
}
