package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.server.SlotTransfer;
import io.github.embeddedredis.internal.util.Slice;

/**
 * A slot that is half-way from one master to another, from {@link EmbeddedRedisCluster#beginSlotMove}. The old master
 * serves the keys that it still has, and answers {@code ASK} for all others.
 *
 * <pre>{@code
 * SlotMove move = cluster.beginSlotMove(cluster.slotOf("user:1"), other);
 * move.moveKey("user:1");   // clients get ASK
 * move.finish();            // clients get MOVED
 * }</pre>
 */
public final class SlotMove {
    private final SlotTransfer transfer;

    SlotMove(SlotTransfer transfer) {
        this.transfer = transfer;
    }

    /**
     * Moves one key, with its expiry.
     *
     * @return false if the old master has no such key
     * @throws IllegalArgumentException if the key is in another slot
     * @throws IllegalStateException if the move is over, a master is stopped, or the new one refuses the key
     */
    public boolean moveKey(String key) {
        return moveKey(key.getBytes(UTF_8));
    }

    /** Moves one key, as {@link #moveKey(String)} does. */
    public boolean moveKey(byte[] key) {
        return transfer.moveKey(Slice.of(key));
    }

    /**
     * Moves the remaining keys, and gives the slot to the new master. Nothing happens if that has it already.
     *
     * @throws IllegalStateException if the move was called off, a master is stopped, or the new one refuses a key. No key
     *     is lost then, and it can be tried again.
     */
    public void finish() {
        transfer.finish();
    }
}
