package io.github.embeddedredis;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Servers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the recorded conversations over sockets. */
class ConversationsTest {
    @ParameterizedTest
    @MethodSource({
        "io.github.embeddedredis.support.Conversation#all",
        "io.github.embeddedredis.support.Conversation#pinned"
    })
    void repliesAsRedisDid(Conversation conversation) throws Exception {
        try (EmbeddedRedis redis = Servers.frozen(
                EmbeddedRedis.builder().config("loglevel", "nothing").redisVersion(conversation.pinnedVersion()))) {
            conversation.play(Conversation.on(redis));
        }
    }
}
