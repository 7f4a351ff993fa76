package io.github.embeddedredis.internal.rdb;

/** The numbers of the RDB format: the byte that starts each record, and the marks inside lengths and values. */
final class Format {
    static final String SIGNATURE = "REDIS";
    static final int OLDEST_WRITTEN = 10;
    static final int NEWEST = 12;

    static final int STRING = 0;
    static final int LIST = 1;
    static final int SET = 2;
    static final int ZSET_TEXT = 3;
    static final int HASH = 4;
    static final int ZSET = 5;
    static final int MODULE_1 = 6;
    static final int MODULE_2 = 7;
    static final int HASH_ZIPMAP = 9;
    static final int LIST_ZIPLIST = 10;
    static final int SET_INTSET = 11;
    static final int ZSET_ZIPLIST = 12;
    static final int HASH_ZIPLIST = 13;
    static final int LIST_ZIPLISTS = 14;
    static final int STREAM_1 = 15;
    static final int HASH_LISTPACK = 16;
    static final int ZSET_LISTPACK = 17;
    static final int LIST_LISTPACKS = 18;
    static final int STREAM_2 = 19;
    static final int SET_LISTPACK = 20;
    static final int STREAM_3 = 21;
    // The two drafts come from release candidates of Redis 7.4, and lack the earliest deadline in front.
    static final int EXPIRING_HASH_DRAFT = 22;
    static final int EXPIRING_LISTPACK_DRAFT = 23;
    static final int EXPIRING_HASH = 24;
    static final int EXPIRING_LISTPACK = 25;

    static final int SLOT_SIZES = 244;
    static final int FUNCTION = 245;
    static final int FUNCTION_DRAFT = 246;
    static final int MODULE_AUX = 247;
    static final int IDLE = 248;
    static final int FREQUENCY = 249;
    static final int AUX = 250;
    static final int SIZES = 251;
    static final int DEADLINE_MILLIS = 252;
    static final int DEADLINE_SECONDS = 253;
    static final int SELECT = 254;
    static final int EOF = 255;

    static final int LENGTH_14 = 0x40;
    static final int LENGTH_32 = 0x80;
    static final int LENGTH_64 = 0x81;
    static final int INTEGER_8 = 0xC0;
    static final int INTEGER_16 = 0xC1;
    static final int INTEGER_32 = 0xC2;
    static final int COMPRESSED = 0xC3;

    static final int LONE_CHUNK = 1;
    static final int PACKED_CHUNK = 2;

    static final int ENTRY_DELETED = 1;
    static final int ENTRY_SAME_NAMES = 2;
    static final int STREAM_ID_BYTES = 16;

    /** The longest array that every JVM grants. */
    static final int MAX_BYTES = Integer.MAX_VALUE - 8;

    private Format() {}

    /** Returns the oldest version, from 10 up, that has a type of value. */
    static int versionOf(int type) {
        return type <= STREAM_2 ? OLDEST_WRITTEN : type <= STREAM_3 ? OLDEST_WRITTEN + 1 : NEWEST;
    }
}
