package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.Request;

/** What admission, a pause and the limits on memory need to know of scripts and functions, which lie in a layer above. */
public interface StoredScripts extends ClientPause.Writes {
    /** Returns the heap that the script cache and the function libraries take. */
    long footprint();

    /** Whether a request runs a script or function that declares flags, but neither allow-oom nor no-writes. */
    boolean needsMemory(CommandSpec command, Request request);

    /** Whether it runs one that declares flags, but not no-writes. */
    boolean declaresWrites(CommandSpec command, Request request);

    /** Whether it runs one that declares flags, but not allow-stale. */
    boolean needsFreshData(CommandSpec command, Request request);
}
