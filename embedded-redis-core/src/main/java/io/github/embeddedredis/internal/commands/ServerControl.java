package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.net.Peers;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.script.ScriptHost;
import org.jspecify.annotations.Nullable;

/** What the administrative commands need from the running server, which lies in the layer above them. */
public interface ServerControl extends Config.Observer, ScriptHost {
    /** Stops the server once the current pass of the loop has ended. */
    void shutDown();

    /** Holds the loop for this long, or until the server is told to stop. */
    void stall(long nanos);

    CommandTable table();

    /** Returns the connections to other servers. */
    Peers peers();

    Persistence persistence();

    Replication replication();

    /** Returns the append-only file, whether it is turned on or not. */
    AppendOnlyFile aof();

    /** Likewise, or null if nothing has needed it yet. */
    @Nullable
    AppendOnlyFile aofIfUsed();

    /** Returns the handler of a command that Java code has added, or null for one of Redis's. */
    @Nullable
    Handler addedHandler(CommandSpec command);

    void setActiveExpiry(boolean enabled);

    void setCronPaused(boolean paused);

    /** Sets whether idle clients give up their reply buffers. */
    void setBufferTrimming(boolean enabled);

    /** Returns how often cron runs now, which {@code dynamic-hz} can raise above {@code hz}. */
    int hz();

    long uptimeMillis();

    long timeMicros();

    String multiplexerName();
}
