package io.github.embeddedredis.internal.value;

/**
 * An entry that was delivered and not yet acknowledged. The entry itself may be gone from the stream.
 *
 * @param id the entry's id
 * @param owner who had it last
 * @param deliveryTime when that was, in Unix milliseconds
 * @param deliveries how often it was delivered
 */
public record PendingEntry(StreamId id, StreamConsumer owner, long deliveryTime, long deliveries) {
    /** A time of zero asks for nothing, even of an entry delivered before the clock was set back. */
    public boolean isIdleFor(long millis, long now) {
        return millis == 0 || now - deliveryTime >= millis;
    }
}
