package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An element of a {@link HashTable}. One array holds its key and a short tail, so a key with a small value costs two
 * objects. Subclasses add what their table needs.
 */
public class Node {
    /** The longest tail. */
    public static final int MAX_TAIL = 0xFF;

    @Nullable
    Node next;

    private byte[] bytes;

    // The low byte is the tail's length. The other 24 bits are the subclass's, which saves it a field.
    private int meta;

    public Node(Slice key) {
        bytes = key.toBytes();
    }

    public Node(Slice key, Slice tail) {
        bytes = new byte[key.length() + tail.length()];
        key.copyTo(bytes, 0);
        tail.copyTo(bytes, key.length());
        meta = tail.length();
    }

    /** Returns the array with the key at its start and the tail after it. */
    public final byte[] bytes() {
        return bytes;
    }

    public final int keyLength() {
        return bytes.length - tailLength();
    }

    public final int tailLength() {
        return meta & MAX_TAIL;
    }

    /** Returns a view of the key, which never changes. */
    public final Slice key() {
        return new Slice(bytes, 0, keyLength());
    }

    /** Returns the heap that it holds. Whoever changes that tells the table: see {@link HashTable#grew}. */
    public long footprint() {
        return HeapSize.object(2, 4) + HeapSize.array(bytes.length);
    }

    /** Returns a view of the tail, valid until it is next set. */
    protected final Slice tail() {
        return new Slice(bytes, keyLength(), tailLength());
    }

    protected final void setTail(Slice tail) {
        int keyLength = keyLength();
        if (tail.length() != tailLength()) {
            bytes = Arrays.copyOf(bytes, keyLength + tail.length());
            meta = (meta & ~MAX_TAIL) | tail.length();
        }
        tail.copyTo(bytes, keyLength);
    }

    protected final int spareBits() {
        return meta >>> 8;
    }

    protected final void setSpareBits(int bits) {
        meta = (bits << 8) | tailLength();
    }
}
