package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What streams take from the clock, which a recording cannot hold. */
class StreamClockTest {
    private final EmbeddedRedisServer redis = Servers.frozen();

    @BeforeEach
    void setClock() {
        at(1000);
    }

    @AfterEach
    void close() {
        redis.close();
    }

    @Test
    void automaticIdsFollowTheClockButNeverGoBack() {
        assertThat(call("XADD s * f v")).isEqualTo("1000-0");
        assertThat(call("XADD s * f v")).isEqualTo("1000-1");
        at(1005);
        assertThat(call("XADD s * f v")).isEqualTo("1005-0");
        at(900);
        assertThat(call("XADD s * f v")).isEqualTo("1005-1");
    }

    @Test
    void deliveriesAreTimedAndCounted() {
        deliverThree();
        at(1100);
        call("XREADGROUP GROUP g a STREAMS s 1");
        call("XDEL s 3");
        at(1130);
        call("XREADGROUP GROUP g a STREAMS s 2");
        assertThat(call("XPENDING s g - + 9")).isEqualTo("[[1-0 a 130 1] [2-0 a 30 2] [3-0 a 30 2]]");
        assertThat(call("XPENDING s g IDLE 30 (1 + 1 a")).isEqualTo("[[2-0 a 30 2]]");
        assertThat(call("XPENDING s g IDLE 31 - + 9")).isEqualTo("[[1-0 a 130 1]]");
        at(900);
        assertThat(call("XPENDING s g - 1 9")).isEqualTo("[[1-0 a 0 1]]");
    }

    @Test
    void aClaimWaitsForTheIdleTimeAndStartsItAgain() {
        deliverThree();
        at(1099);
        assertThat(call("XAUTOCLAIM s g b 100 0")).isEqualTo("[0-0 [] []]");
        at(1100);
        assertThat(call("XAUTOCLAIM s g b 100 0 COUNT 1")).isEqualTo("[2-0 [[1-0 [f v]]] []]");
        assertThat(call("XCLAIM s g c 100 1 2 JUSTID")).isEqualTo("[2-0]");
        assertThat(call("XPENDING s g - + 9")).isEqualTo("[[1-0 b 0 2] [2-0 c 0 1] [3-0 a 100 1]]");
    }

    @Test
    void aClaimCanSetTheTimeAndTheCount() {
        deliverThree();
        call("XACK s g 3");
        call("XCLAIM s g b 0 1 IDLE 40 RETRYCOUNT 7");
        call("XCLAIM s g b 0 2 TIME 300");
        call("XCLAIM s g b 0 3 TIME 5000 FORCE");
        at(1001);
        assertThat(call("XPENDING s g - + 9")).isEqualTo("[[1-0 b 41 7] [2-0 b 701 2] [3-0 b 1 2]]");
    }

    @Test
    void aConsumerIsSeenWhenItAsksAndActiveWhenItGets() {
        deliverThree();
        at(1020);
        call("XREADGROUP GROUP g a STREAMS s >");
        call("XGROUP CREATECONSUMER s g b");
        call("COPY s t");
        at(1050);
        assertThat(call("XINFO CONSUMERS s g"))
                .isEqualTo("[[name a pending 3 idle 30 inactive 50] [name b pending 0 idle 30 inactive -1]]");
        assertThat(call("XINFO STREAM t FULL COUNT 1"))
                .endsWith("pel-count 3 pending [[1-0 a 1000 1]] consumers"
                        + " [[name a seen-time 1020 active-time 1000 pel-count 3 pending [[1-0 1000 1]]]"
                        + " [name b seen-time 1020 active-time -1 pel-count 0 pending []]]]]]");
    }

    private void deliverThree() {
        for (int id = 1; id <= 3; id++) {
            call("XADD s " + id + " f v");
        }
        call("XGROUP CREATE s g 0");
        call("XREADGROUP GROUP g a STREAMS s >");
    }

    private void at(long millis) {
        redis.clock().set(Instant.ofEpochMilli(millis));
    }

    private String call(String command) {
        List<String> words = List.of(command.split(" "));
        return redis.call(words.get(0), words.subList(1, words.size()).toArray())
                .toString()
                .replace(",", "");
    }
}
