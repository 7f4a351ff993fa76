package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.ae.Multiplexer;
import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class BadArgumentsTest {
    @Test
    void aNullIsRefusedAtOnceByItsName() throws IOException {
        refuses("address", () -> EmbeddedRedis.builder().bind("127.0.0.1", null));
        refuses("password", () -> EmbeddedRedis.builder().password(null));
        refuses("version", () -> EmbeddedRedis.builder().redisVersion(null));
        try (EmbeddedRedis redis = EmbeddedRedis.start();
                Recording recording = redis.record();
                Multiplexer multiplexer = Multiplexer.open()) {
            refuses("name", () -> redis.load(null, new byte[0]));
            refuses("content", () -> redis.load("empty", null));
            refuses("name", () -> recording.commands(null));
            refuses("name", () -> recording.await((String) null, Duration.ZERO));
            refuses("multiplexer", () -> new EventLoop(1, null, MonotonicClock.system()));
            refuses("clock", () -> new EventLoop(1, multiplexer, null));
        }
    }

    @Test
    void anEndlessWaitOnAClosedRecordingFailsAsAnyOther() {
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            Recording recording = redis.record();
            recording.close();
            assertThatThrownBy(() -> recording.await("GET", ChronoUnit.FOREVER.getDuration()))
                    .isInstanceOf(AssertionError.class);
        }
    }

    @Test
    void anAddedCommandCannotReadPastItsArguments() throws IOException {
        try (EmbeddedRedis redis = EmbeddedRedis.start();
                Wire wire = new Wire(redis.port())) {
            redis.extensions().command(CommandDefinition.named("second").keys(2, 2, 1), call -> {
                try {
                    return call.string(2);
                } catch (IndexOutOfBoundsException missing) {
                    return "none";
                }
            });
            assertThat(wire.call("SECOND", "a", "b")).isEqualTo(Wire.bulk("b"));
            assertThat(wire.call("SECOND", "a")).isEqualTo(Wire.bulk("none"));
        }
    }

    private static void refuses(String argument, ThrowingCallable call) {
        assertThatNullPointerException().isThrownBy(call).withMessage(argument);
    }
}
