package io.github.embeddedredis.extension;

import io.github.embeddedredis.Reply;

/**
 * The server as an extension sees it. No client's command comes between the calls of one handler, task or listener. It is
 * valid only until that returns, and only on its thread. Do not implement it: later releases add methods.
 */
public interface ServerContext {
    /**
     * Runs a command as {@link io.github.embeddedredis.EmbeddedRedis#call} does. As in a script, a blocking command
     * answers at once, and commands on the connection or the server's settings are refused. The database is at first
     * the caller's, the event's, or zero.
     *
     * @throws io.github.embeddedredis.ErrorReplyException if the reply is an error
     * @throws IllegalStateException if the context is no longer valid, or this is another thread
     */
    Reply call(String command, Object... args);
}
