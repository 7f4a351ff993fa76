package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Which stream of changes the data are the result of, and how many bytes of it. Two servers that agree on both have the
 * same data. The backlog keeps the stream's end, for the replicas that are connected and for those that come back.
 */
public final class History {
    static final int ID_LENGTH = 40;
    private static final String NO_ID = "0".repeat(ID_LENGTH);

    // Not the server's own source: servers with the same seed must still have different ids.
    private final Entropy entropy = new Entropy(new SplittableRandom());
    private String id = newId();
    private String previousId = NO_ID;
    private long previousEnd = -1;
    private long offset;
    private @Nullable ByteLog backlog;
    private int database;

    String newId() {
        return entropy.nextId();
    }

    public String id() {
        return id;
    }

    public String previousId() {
        return previousId;
    }

    /** Returns the number, from one, of the first byte that is no part of the previous stream, or -1. */
    public long previousEnd() {
        return previousEnd;
    }

    public long offset() {
        return offset;
    }

    public boolean hasBacklog() {
        return backlog != null;
    }

    public long backlogSize() {
        return backlog == null ? 0 : backlog.size();
    }

    long backlogMemory() {
        return backlog == null ? 0 : backlog.memory();
    }

    ByteLog backlog() {
        return Objects.requireNonNull(backlog);
    }

    /** Returns the database that a master's stream has selected at the offset. */
    int database() {
        return database;
    }

    void setDatabase(int database) {
        this.database = database;
    }

    /** Starts a stream of its own, since the changes so far were not counted. */
    void begin() {
        adopt(newId(), offset, 0);
    }

    /** Takes the data to be a snapshot of another server's stream. */
    void adopt(String streamId, long position, int selected) {
        rename(streamId);
        offset = position;
        backlog = new ByteLog(position);
        database = selected;
    }

    /** Lets a stream that has not begun start past zero. */
    public void leaveZero() {
        if (backlog == null && offset == 0) {
            offset = 1;
        }
    }

    /** Takes an id that nobody can continue from. */
    public void forget() {
        rename(newId());
    }

    /** Also gives up the backlog, after which changes are not counted. */
    void end() {
        forget();
        backlog = null;
    }

    private void rename(String streamId) {
        id = streamId;
        previousId = NO_ID;
        previousEnd = -1;
    }

    /** Goes on under another id. Those who have followed the old one no further than here can continue. */
    void branch(String streamId) {
        previousId = id;
        previousEnd = offset + 1;
        id = streamId;
    }

    void append(Slice bytes) {
        backlog().append(bytes);
        offset += bytes.length();
    }

    /** Whether a replica that has so many bytes of a stream lacks only what the backlog holds. */
    boolean canContinue(String streamId, long position) {
        boolean known =
                id.equalsIgnoreCase(streamId) || (previousId.equalsIgnoreCase(streamId) && position < previousEnd);
        return known && backlog != null && position >= backlog.start() && position <= offset;
    }
}
