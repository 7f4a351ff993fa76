package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Servers;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the recorded conversations over sockets. Where a real Redis was left to sleep, the clock is moved. */
class ConversationsTest {
    @ParameterizedTest
    @MethodSource("io.github.embeddedredis.support.Conversation#all")
    void repliesAsRedisDid(Conversation conversation) throws Exception {
        try (EmbeddedRedis redis = Servers.frozen(EmbeddedRedis.builder().config("loglevel", "nothing"))) {
            conversation.play(new Conversation.Peer() {
                @Override
                public int port() {
                    return redis.port();
                }

                @Override
                public void sleep(Duration duration) {
                    redis.clock().advance(duration);
                }

                @Override
                public void catchUp(long bytesSent, int connections) {
                    Servers.eventually(() -> {
                        assertThat(Servers.count(redis, "total_net_input_bytes"))
                                .isEqualTo(bytesSent);
                        assertThat(Servers.count(redis, "connected_clients")).isLessThanOrEqualTo(connections);
                    });
                }
            });
        }
    }
}
