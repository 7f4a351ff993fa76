package io.github.embeddedredis;

import io.github.embeddedredis.internal.keyspace.KeyspaceImage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a server's keys, values and expiry times, from {@link EmbeddedRedis#snapshot()}. It is immutable, lives on the
 * heap, and can be restored any number of times on the server or topology that it was taken from.
 *
 * <pre>{@code
 * Snapshot seeded = redis.snapshot();
 * redis.call("FLUSHALL");
 * redis.restore(seeded);
 * }</pre>
 */
public final class Snapshot {
    private final EmbeddedRedis owner;
    private final List<KeyspaceImage> images;
    private final @Nullable Object arrangement;

    /** Takes an image of each shard, and whatever else a topology must know to put them back. */
    Snapshot(EmbeddedRedis owner, List<KeyspaceImage> images, @Nullable Object arrangement) {
        this.owner = owner;
        this.images = images;
        this.arrangement = arrangement;
    }

    Snapshot checkOwner(EmbeddedRedis user) {
        if (!user.equals(owner)) {
            throw new IllegalArgumentException("The snapshot was taken from another server");
        }
        return this;
    }

    KeyspaceImage image(int shard) {
        return images.get(shard);
    }

    @Nullable
    Object arrangement() {
        return arrangement;
    }

    @Override
    public String toString() {
        return "Snapshot[" + images.stream().mapToInt(KeyspaceImage::size).sum() + " keys]";
    }
}
