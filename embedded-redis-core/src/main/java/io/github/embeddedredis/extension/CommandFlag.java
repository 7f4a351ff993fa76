package io.github.embeddedredis.extension;

/** What an added command tells the server of itself. Each is the flag of that name in {@code COMMAND INFO}. */
public enum CommandFlag {
    /** It may change data. Without this, it cannot call a command that writes. */
    WRITE,
    /** It only reads keys. */
    READONLY,
    /** It may take more memory. */
    DENYOOM,
    /** It is for administrators. */
    ADMIN,
    /** Scripts cannot call it. */
    NOSCRIPT,
    /** It takes constant or logarithmic time. */
    FAST
}
