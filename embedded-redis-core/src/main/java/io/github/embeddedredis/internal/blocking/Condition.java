package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.resp.ReplyWriter;
import org.jspecify.annotations.Nullable;

/** What a client waits for that is no key, as in {@code WAITAOF}. It is checked before each poll. */
public interface Condition {
    /** Whether the wait is over. */
    boolean isMet();

    /** Returns the error with which a wait that is over ends, if any. */
    @Nullable
    String error();

    /** Answers with how things stand, be it because the wait is over or because its time is. */
    void reply(ReplyWriter reply);
}
