package io.github.embeddedredis.ae;

import static io.github.embeddedredis.ae.EventLoop.ALL_EVENTS;
import static io.github.embeddedredis.ae.EventLoop.CALL_AFTER_SLEEP;
import static io.github.embeddedredis.ae.EventLoop.CALL_BEFORE_SLEEP;
import static io.github.embeddedredis.ae.EventLoop.DONT_WAIT;
import static io.github.embeddedredis.ae.EventLoop.FILE_EVENTS;
import static io.github.embeddedredis.ae.EventLoop.NO_MORE;
import static io.github.embeddedredis.ae.EventLoop.READABLE;
import static io.github.embeddedredis.ae.EventLoop.TIME_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PassTest {
    private final Script script = new Script();
    private final EventLoop loop = new EventLoop(1, script, script);

    @AutoClose
    private final SocketChannel channel = SocketChannel.open();

    PassTest() throws IOException {
        loop.setBeforeSleep(() -> script.trace.add("before poll " + (script.timeouts.size() + 1)));
        loop.setAfterSleep(() -> script.trace.add("after poll " + script.timeouts.size()));
        loop.createFileEvent(channel, READABLE, script.onFile("file"), null);
    }

    private List<String> passWithAllDue(int flags) {
        loop.createTimeEvent(0, script.onTime("timer", NO_MORE), null, null);
        script.fire(channel, READABLE);
        loop.processEvents(flags);
        return script.trace;
    }

    @Test
    void anIterationHasRedissOrder() {
        loop.execute(() -> script.trace.add("task"));
        assertThat(passWithAllDue(ALL_EVENTS | CALL_BEFORE_SLEEP | CALL_AFTER_SLEEP))
                .containsExactly("before poll 1", "after poll 1", "file", "task", "timer");
    }

    @Test
    void aFlagSelectsFileEvents() {
        assertThat(passWithAllDue(FILE_EVENTS)).containsExactly("file");
    }

    @Test
    void aFlagSelectsTimeEvents() {
        assertThat(passWithAllDue(TIME_EVENTS)).containsExactly("timer");
    }

    @Test
    void withoutAKindOfEventNothingHappens() {
        assertThat(passWithAllDue(DONT_WAIT | CALL_BEFORE_SLEEP)).isEmpty();
    }

    @Test
    void thePollLastsUntilTheNearestLiveTimer() {
        loop.processEvents(ALL_EVENTS);
        loop.deleteTimeEvent(loop.createTimeEvent(5, script.onTime("deleted", NO_MORE), null, null));
        loop.createTimeEvent(70, script.onTime("70", NO_MORE), null, null);
        loop.createTimeEvent(30, script.onTime("30", NO_MORE), null, null);
        for (int i = 0; i < 3; i++) {
            loop.processEvents(ALL_EVENTS);
        }
        assertThat(script.timeouts).containsExactly(Multiplexer.FOREVER, 0L, 30_000_000L, 40_000_000L);
        assertThat(script.trace).containsExactly("30", "70");
    }

    @Test
    void beforeSleepCanShortenThePoll() {
        loop.setBeforeSleep(() -> loop.createTimeEvent(3, script.onTime("timer", NO_MORE), null, null));
        loop.processEvents(ALL_EVENTS | CALL_BEFORE_SLEEP);
        loop.setBeforeSleep(() -> loop.setDontWait(true));
        loop.createTimeEvent(50, script.onTime("later", NO_MORE), null, null);
        loop.processEvents(FILE_EVENTS | CALL_BEFORE_SLEEP);
        assertThat(script.timeouts).containsExactly(3_000_000L, 0L);
    }

    @Test
    void aPassThatDoesNotWaitPollsWithZero() {
        loop.createTimeEvent(50, script.onTime("timer", NO_MORE), null, null);
        assertThat(loop.processEvents(ALL_EVENTS | DONT_WAIT)).isZero();
        assertThat(script.timeouts).containsExactly(0L);
    }

    @Test
    void aTaskThatAddsItselfCannotStarveTheLoop() {
        loop.execute(new Runnable() {
            @Override
            public void run() {
                script.trace.add("task");
                loop.execute(this);
            }
        });
        assertThat(passWithAllDue(ALL_EVENTS)).containsExactly("file", "task", "timer");
    }

    @Test
    void runEndsAfterThePassInWhichItIsStoppedAndCanRunAgain() {
        loop.createTimeEvent(
                10,
                (l, id, attachment) -> {
                    l.stop();
                    return 10;
                },
                null,
                null);
        loop.run();
        loop.run();
        assertThat(script.trace).containsExactly("before poll 1", "after poll 1", "before poll 2", "after poll 2");
    }

    @Test
    void closingRunsWhatWasAcceptedAndRefusesMore() {
        loop.createTimeEvent(10, script.onTime("timer", 1), null, (l, attachment) -> script.trace.add("finalizer"));
        loop.execute(() -> script.trace.add("task"));
        loop.close();
        loop.close();
        assertThat(script.trace).containsExactly("task", "finalizer");
        assertThat(script.closed).isTrue();
        assertThat(channel.isOpen()).isTrue();
        assertThatThrownBy(() -> loop.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        assertThatThrownBy(loop::run).isInstanceOf(IllegalStateException.class);
    }
}
