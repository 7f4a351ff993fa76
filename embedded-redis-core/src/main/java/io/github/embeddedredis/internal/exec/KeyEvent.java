package io.github.embeddedredis.internal.exec;

import java.util.Locale;

/** The kinds of change to a key, with the name and class that they have in Redis's keyspace notifications. */
public enum KeyEvent {
    COPY_TO('g'),
    DEL('g'),
    EXPIRE('g'),
    MOVE_FROM('g'),
    MOVE_TO('g'),
    PERSIST('g'),
    RENAME_FROM('g'),
    RENAME_TO('g'),
    RESTORE('g'),

    EXPIRED('x'),
    EVICTED('e'),
    KEYMISS('m'),
    NEW('n'),

    APPEND('$'),
    INCRBY('$'),
    INCRBYFLOAT('$'),
    PFADD('$'),
    SET('$'),
    SETBIT('$'),
    SETRANGE('$'),

    HDEL('h'),
    HEXPIRE('h'),
    HEXPIRED('h'),
    HINCRBY('h'),
    HINCRBYFLOAT('h'),
    HPERSIST('h'),
    HSET('h'),

    LINSERT('l'),
    LPOP('l'),
    LPUSH('l'),
    LREM('l'),
    LSET('l'),
    LTRIM('l'),
    RPOP('l'),
    RPUSH('l'),
    SORTSTORE('l'),

    SADD('s'),
    SDIFFSTORE('s'),
    SINTERSTORE('s'),
    SPOP('s'),
    SREM('s'),
    SUNIONSTORE('s'),

    GEORADIUSSTORE('z'),
    GEOSEARCHSTORE('z'),
    ZADD('z'),
    ZDIFFSTORE('z'),
    ZINCR('z'),
    ZINTERSTORE('z'),
    ZPOPMAX('z'),
    ZPOPMIN('z'),
    ZRANGESTORE('z'),
    ZREM('z'),
    ZREMRANGEBYLEX('z'),
    ZREMRANGEBYRANK('z'),
    ZREMRANGEBYSCORE('z'),
    ZUNIONSTORE('z'),

    XADD('t'),
    XDEL('t'),
    XGROUP_CREATE('t'),
    XGROUP_CREATECONSUMER('t'),
    XGROUP_DELCONSUMER('t'),
    XGROUP_DESTROY('t'),
    XGROUP_SETID('t'),
    XSETID('t'),
    XTRIM('t'),
    JSON_ARRAPPEND('d'),
    JSON_ARRINSERT('d'),
    JSON_ARRPOP('d'),
    JSON_ARRTRIM('d'),
    JSON_CLEAR('d'),
    JSON_DEL('d'),
    JSON_MERGE('d'),
    JSON_MSET('d'),
    JSON_NUMINCRBY('d'),
    JSON_NUMMULTBY('d'),
    JSON_NUMPOWBY('d'),
    JSON_SET('d'),
    JSON_STRAPPEND('d'),
    JSON_TOGGLE('d');

    private final char eventClass;
    private final String text =
            name().toLowerCase(Locale.ROOT).replace("xgroup_", "xgroup-").replace("json_", "json.");

    KeyEvent(char eventClass) {
        this.eventClass = eventClass;
    }

    char eventClass() {
        return eventClass;
    }

    String text() {
        return text;
    }
}
