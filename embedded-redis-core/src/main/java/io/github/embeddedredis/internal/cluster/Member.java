package io.github.embeddedredis.internal.cluster;

/**
 * A node in a layout.
 *
 * @param index its place among the nodes
 * @param id its name in the protocol
 * @param shard the shard of which it is the master or a replica
 * @param address where it is, or last was
 * @param failed whether it is stopped
 */
public record Member(int index, String id, int shard, Address address, boolean failed) {
    public Member in(int other) {
        return new Member(index, id, other, address, failed);
    }

    Member runningAt(Address where) {
        return new Member(index, id, shard, where, false);
    }

    Member stopped() {
        return new Member(index, id, shard, address, true);
    }
}
