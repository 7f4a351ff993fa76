package io.github.embeddedredis.ae;

import static io.github.embeddedredis.ae.EventLoop.DONT_WAIT;
import static io.github.embeddedredis.ae.EventLoop.NO_MORE;
import static io.github.embeddedredis.ae.EventLoop.TIME_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class TimeEventsTest {
    private final Script script = new Script();
    private final EventLoop loop = new EventLoop(1, script, script);
    private final TimeFinalizer finalizer = (l, attachment) -> script.trace.add("finalized " + attachment);

    private int passAfter(long millis) {
        script.advanceMillis(millis);
        return loop.processEvents(TIME_EVENTS | DONT_WAIT);
    }

    @Test
    void idsIncreaseAndAreNeverReused() {
        long first = loop.createTimeEvent(5, script.onTime("a", NO_MORE), null, null);
        loop.deleteTimeEvent(first);
        assertThat(loop.createTimeEvent(1, script.onTime("b", NO_MORE), null, null))
                .isGreaterThan(first);
    }

    @Test
    void timersRunByDeadlineLateButNeverEarly() {
        loop.createTimeEvent(30, script.onTime("30", NO_MORE), null, null);
        loop.createTimeEvent(10, script.onTime("10", NO_MORE), null, null);
        loop.createTimeEvent(Long.MAX_VALUE, script.onTime("never", NO_MORE), null, null);
        loop.createTimeEvent(20, script.onTime("20a", NO_MORE), null, null);
        loop.createTimeEvent(20, script.onTime("20b", NO_MORE), null, null);
        assertThat(passAfter(9)).isZero();
        assertThat(passAfter(1)).isEqualTo(1);
        assertThat(passAfter(500)).isEqualTo(3);
        assertThat(script.trace).containsExactly("10", "20a", "20b", "30");
    }

    @Test
    void theNextRunCountsFromTheHandlersReturn() {
        loop.createTimeEvent(
                0,
                (l, id, attachment) -> {
                    script.advanceMillis(7);
                    return 10;
                },
                null,
                null);
        assertThat(List.of(passAfter(0), passAfter(9), passAfter(1))).containsExactly(1, 0, 1);
    }

    @Test
    void noMoreEndsTheEventAndFinalizesItOnce() {
        long id = loop.createTimeEvent(0, script.onTime("ran", NO_MORE), "x", finalizer);
        passAfter(0);
        assertThat(loop.deleteTimeEvent(id)).isFalse();
        loop.close();
        assertThat(script.trace).containsExactly("ran", "finalized x");
    }

    @Test
    void deletionIsLazy() {
        long id = loop.createTimeEvent(1000, script.onTime("ran", 1), "x", finalizer);
        assertThat(loop.deleteTimeEvent(id)).isTrue();
        assertThat(loop.deleteTimeEvent(id)).isFalse();
        assertThat(script.trace).isEmpty();
        passAfter(0);
        passAfter(2000);
        assertThat(script.trace).containsExactly("finalized x");
    }

    @Test
    void aHandlerMayDeleteItselfAndAnEventThatIsDue() {
        AtomicLong other = new AtomicLong();
        loop.createTimeEvent(
                1,
                (l, id, attachment) -> {
                    l.deleteTimeEvent(id);
                    l.deleteTimeEvent(other.get());
                    script.trace.add("ran");
                    return 1;
                },
                "self",
                finalizer);
        other.set(loop.createTimeEvent(2, script.onTime("other ran", 1), "other", finalizer));
        passAfter(5);
        passAfter(5);
        assertThat(script.trace).containsExactly("ran", "finalized other", "finalized self");
    }

    @Test
    void whatIsScheduledDuringAPassWaitsForTheNext() {
        loop.createTimeEvent(
                0,
                (l, id, attachment) -> {
                    l.createTimeEvent(0, script.onTime("child", NO_MORE), null, null);
                    return NO_MORE;
                },
                null,
                null);
        loop.createTimeEvent(0, script.onTime("again", 0), null, null);
        passAfter(0);
        assertThat(script.trace).containsExactly("again");
        passAfter(0);
        assertThat(script.trace).containsExactly("again", "child", "again");
    }

    @Test
    void reenteringDoesNotRunOrFinalizeTheRunningTimer() {
        loop.createTimeEvent(
                0,
                (l, id, attachment) -> {
                    passAfter(50);
                    l.deleteTimeEvent(id);
                    passAfter(50);
                    script.trace.add("outer returns");
                    return 0;
                },
                "outer",
                finalizer);
        loop.createTimeEvent(10, script.onTime("inner", NO_MORE), null, null);
        passAfter(0);
        assertThat(script.trace).containsExactly("inner", "outer returns", "finalized outer");
    }

    @Test
    void aFailingTimerEndsAndTheOthersRun() {
        loop.setErrorHandler(failure -> script.trace.add(failure.getMessage()));
        loop.createTimeEvent(
                0,
                (l, id, attachment) -> {
                    throw new IllegalStateException("broken");
                },
                "x",
                finalizer);
        loop.createTimeEvent(0, script.onTime("next", NO_MORE), null, null);
        passAfter(0);
        passAfter(1);
        assertThat(script.trace).containsExactly("broken", "next", "finalized x");
    }

    @Test
    void manyDeletionsLeaveTheRestInOrder() {
        for (int i = 1000; i > 0; i--) {
            long id = loop.createTimeEvent(i, script.onTime("" + i, NO_MORE), null, null);
            if (i % 250 != 0) {
                loop.deleteTimeEvent(id);
            }
        }
        passAfter(1000);
        assertThat(script.trace).containsExactly("250", "500", "750", "1000");
    }
}
