package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.command.CommandSpec;

/** Whether a node serves a request, with the errors that tell a client and a script why not. */
enum Verdict {
    HERE("", ""),
    MOVED("MOVED", "Script attempted to access a non local key in a cluster node"),
    ASK("ASK", "Script attempted to access a non local key in a cluster node"),
    CROSS_SLOT(
            "CROSSSLOT Keys in request don't hash to the same slot",
            "Command '%s' in script attempted to access keys that don't hash to the same slot"),
    SPLIT(
            "TRYAGAIN Multiple keys request during rehashing of slot",
            "Unable to execute command '%s' in script because undeclared keys were accessed during rehashing of the slot"),
    UNASSIGNED("CLUSTERDOWN Hash slot not served", "Script attempted to access a slot not served"),
    DOWN("CLUSTERDOWN The cluster is down", "Script attempted to execute a command while the cluster is down"),
    READS_ONLY(
            "CLUSTERDOWN The cluster is down and only accepts read commands",
            "Script attempted to execute a write command while the cluster is down and readonly");

    private final String error;
    private final String inScript;

    Verdict(String error, String inScript) {
        this.error = error;
        this.inScript = inScript;
    }

    /** A redirect still lacks its slot and address. */
    String error() {
        return error;
    }

    String inScript(CommandSpec command) {
        return inScript.replace("%s", command.name());
    }
}
