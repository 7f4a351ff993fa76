package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/** A string with an array of its own: one too long to lie beside its key, or one that is edited in place. */
public final class StringValue extends Value {
    private static final int MAX_SLACK = 1 << 20;

    // Bytes past the length are zero, so growing needs no clearing.
    private byte[] bytes;
    private int length;

    /** Takes over the array. */
    public StringValue(byte[] bytes) {
        this.bytes = bytes;
        this.length = bytes.length;
    }

    /** Returns the array, which may be longer than the string and is replaced when the string grows. */
    public byte[] array() {
        return bytes;
    }

    public int length() {
        return length;
    }

    /** Returns a view that is valid until the string next changes. */
    public Slice view() {
        return new Slice(bytes, 0, length);
    }

    /** Pads the string with zeros to at least this length. */
    public void extend(int wanted) {
        if (wanted > bytes.length) {
            bytes = Arrays.copyOf(bytes, capacityFor(wanted));
        }
        length = Math.max(length, wanted);
    }

    /** Returns the heap that {@link #extend} would allocate. */
    public long costOfExtending(int wanted) {
        return wanted > bytes.length ? HeapSize.array(capacityFor(wanted)) : 0;
    }

    /** Slack makes a run of appends linear. A first allocation gets none, as it may be the last. */
    private int capacityFor(int wanted) {
        return wanted + (length == 0 ? 0 : Math.min(Math.min(wanted, MAX_SLACK), Integer.MAX_VALUE - wanted));
    }

    public void write(int offset, Slice data) {
        extend(offset + data.length());
        data.copyTo(bytes, offset);
    }

    /** Replaces a range with a gap of the given size, which the caller fills. */
    void splice(int from, int to, int gap) {
        int oldLength = length;
        int newLength = Math.addExact(oldLength - (to - from), gap);
        extend(newLength);
        System.arraycopy(bytes, to, bytes, from + gap, oldLength - to);
        Arrays.fill(bytes, newLength, length, (byte) 0);
        length = newLength;
    }

    /** Takes over the array in place of the string. */
    void replace(byte[] newBytes) {
        bytes = newBytes;
        length = newBytes.length;
    }

    @Override
    public long footprint() {
        return HeapSize.object(1, 12) + HeapSize.array(bytes.length);
    }

    @Override
    public String type() {
        return "string";
    }

    @Override
    public String encoding() {
        return "raw";
    }

    @Override
    public StringValue copy() {
        return new StringValue(Arrays.copyOf(bytes, length));
    }

    @Override
    public boolean isEmpty() {
        return false;
    }
}
