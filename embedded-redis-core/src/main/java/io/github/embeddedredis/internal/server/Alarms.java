package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Time events that outlive a stop of the server, and that a jump of its clock brings nearer. They run on real time
 * otherwise, so a frozen clock does not hold them.
 */
public final class Alarms {
    private final Set<Alarm> all = new LinkedHashSet<>();
    private final MonotonicClock clock;
    private @Nullable EventLoop loop;
    private long skipped;

    Alarms(MonotonicClock clock) {
        this.clock = clock;
    }

    /** Runs a task after a delay, and then again after each period, unless that is zero. */
    public Alarm set(long delayNanos, long periodNanos, Runnable task) {
        Alarm alarm = new Alarm(periodNanos, task);
        all.add(alarm);
        alarm.due = after(delayNanos);
        alarm.arm();
        return alarm;
    }

    /** Moves the alarms to the loop of a new run, or off the one that has ended. */
    void moveTo(@Nullable EventLoop next) {
        for (Alarm alarm : all) {
            if (loop != null) {
                loop.deleteTimeEvent(alarm.event);
            }
        }
        loop = next;
        for (Alarm alarm : all) {
            alarm.event = -1;
            alarm.arm();
        }
    }

    /** Runs what a jump makes due, in order. A periodic alarm runs once, however many periods were skipped. */
    void skip(long millis) {
        if (all.isEmpty()) {
            return;
        }
        // A jump of centuries must not overflow.
        long jump = Math.min(TimeUnit.MILLISECONDS.toNanos(millis), Long.MAX_VALUE / 4);
        List<Alarm> inOrder = new ArrayList<>(all);
        inOrder.sort(Comparator.comparingLong(Alarm::left));
        skipped += jump;
        for (Alarm alarm : inOrder) {
            if (all.contains(alarm) && alarm.left() <= 0) {
                alarm.ring();
            } else if (all.contains(alarm)) {
                alarm.arm();
            }
        }
    }

    private long after(long nanos) {
        return clock.nanos() + skipped + Math.min(nanos, Long.MAX_VALUE / 4);
    }

    /** One task that waits. */
    public final class Alarm {
        private final long period;
        private final Runnable task;
        private long due;
        private long event = -1;

        private Alarm(long period, Runnable task) {
            this.period = period;
            this.task = task;
        }

        public void cancel() {
            if (all.remove(this) && loop != null) {
                loop.deleteTimeEvent(event);
            }
        }

        private long left() {
            return due - after(0);
        }

        private void arm() {
            if (loop != null) {
                loop.deleteTimeEvent(event);
                long millis = Math.max(0, (left() + 999_999) / 1_000_000);
                event = loop.createTimeEvent(millis, (unused, id, none) -> ring(), null, null);
            }
        }

        private long ring() {
            if (period == 0) {
                cancel();
            } else {
                due = after(period);
                arm();
            }
            task.run();
            return EventLoop.NO_MORE;
        }
    }
}
