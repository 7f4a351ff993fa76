package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.internal.keyspace.KeyspaceCut;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.nio.channels.FileChannel;

/** How a copy of the data is written down. It collects bytes on the loop, and they go to the file in that order. */
public interface SnapshotFormat extends KeyspaceCut.Visitor {
    /** Takes a library's source. All come before the first key. */
    void function(Slice source);

    /** Whether it is the base of an AOF, and not the RDB file. */
    boolean isAofBase();

    /** Returns how many bytes wait to be taken. */
    int size();

    byte[] take();

    /** Completes the file once all bytes are in it. This alone runs on the disk's thread. */
    default void finish(FileChannel file) throws IOException {}
}
