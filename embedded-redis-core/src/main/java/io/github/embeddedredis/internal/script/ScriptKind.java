package io.github.embeddedredis.internal.script;

/** The two ways to run Lua. Each has its own state, and its own command to end a run. */
public enum ScriptKind {
    /** Run by {@code EVAL} and its relatives. */
    SCRIPT,
    /** Run by {@code FCALL}. */
    FUNCTION;

    /** Returns what other clients are told while one of this kind is busy. */
    public String busyError() {
        return "BUSY Redis is busy running a script. You can only call " + name() + " KILL or SHUTDOWN NOSAVE.";
    }
}
