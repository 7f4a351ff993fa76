package io.github.embeddedredis;

import io.github.embeddedredis.internal.keyspace.KeyspaceImage;

/**
 * A copy of a server's keys, values and expiry times, from {@link EmbeddedRedis#snapshot()}. It is immutable, lives on the
 * heap, and can be restored any number of times on the server that it was taken from.
 */
public final class Snapshot {
    private final KeyspaceImage image;

    Snapshot(KeyspaceImage image) {
        this.image = image;
    }

    KeyspaceImage image() {
        return image;
    }

    @Override
    public String toString() {
        return "Snapshot[" + image.size() + " keys]";
    }
}
