package io.github.embeddedredis.extension;

/** A change to a key. Do not implement it: later releases add methods. */
public interface KeyChange {
    /** Returns the name of its keyspace notification, such as {@code set}, {@code del} or {@code expired}. */
    String event();

    /** Returns the key as UTF-8 text. */
    String key();

    /** Returns a copy of the key's bytes. */
    byte[] keyBytes();

    /** Returns the number of the key's database. */
    int database();
}
