package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.util.Log;

/** What a running script needs from the server, which lies in a layer above. */
public interface ScriptHost {
    /** True once the server has been told to stop, which any thread may do. */
    boolean isStopping();

    /** Makes a pass of the loop in which the data stay as they are, and most commands are refused with this error. */
    void serveWhileBusy(String refusal);

    /** Says that the script for which {@link #serveWhileBusy} was called has ended. */
    void endBusy();

    Log log();
}
