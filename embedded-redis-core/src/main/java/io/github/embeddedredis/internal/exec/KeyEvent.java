package io.github.embeddedredis.internal.exec;

/** The kinds of change to a key, named as in Redis's keyspace notifications. */
public enum KeyEvent {
    COPY_TO,
    DEL,
    EXPIRE,
    EXPIRED,
    MOVE_FROM,
    MOVE_TO,
    PERSIST,
    RENAME_FROM,
    RENAME_TO,

    APPEND,
    INCRBY,
    INCRBYFLOAT,
    SET,
    SETRANGE,

    HDEL,
    HINCRBY,
    HINCRBYFLOAT,
    HSET
}
