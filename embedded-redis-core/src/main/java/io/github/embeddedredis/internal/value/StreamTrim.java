package io.github.embeddedredis.internal.value;

import org.jspecify.annotations.Nullable;

/**
 * What to remove from the head of a stream: the entries beyond a length, or those before an id.
 *
 * @param maxLength how many entries to keep, if there is no {@code minId}
 * @param minId the least id to keep
 * @param approximate whether only whole blocks go
 * @param limit the most entries that an approximate trim removes
 */
public record StreamTrim(long maxLength, @Nullable StreamId minId, boolean approximate, long limit) {
    boolean takesBlock(StreamBlock block, long length) {
        return minId == null ? length > maxLength && length - block.size() >= maxLength : block.isBefore(minId);
    }

    boolean takesEntry(StreamBlock block, int slot, long length) {
        return minId == null ? length > maxLength : block.compare(minId, slot) > 0;
    }
}
