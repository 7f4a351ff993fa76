package io.github.embeddedredis.internal.util;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A view of bytes in an array. A request's arguments are slices of the read buffer and are valid only while their
 * command runs, so whoever keeps one calls {@link #copy()}.
 */
public final class Slice implements Comparable<Slice> {
    private static final byte[] NO_BYTES = {};

    private byte[] array;
    private int offset;
    private int length;

    public Slice(byte[] array, int offset, int length) {
        this.array = array;
        this.offset = offset;
        this.length = length;
    }

    public static Slice empty() {
        return of(NO_BYTES);
    }

    public static Slice of(byte[] bytes) {
        return new Slice(bytes, 0, bytes.length);
    }

    /** The inverse of {@link #toString()}: one byte for each character. */
    public static Slice of(String latin1) {
        return of(latin1.getBytes(ISO_8859_1));
    }

    public static Slice of(long number) {
        byte[] digits = new byte[Numbers.length(number)];
        Numbers.write(number, digits, 0);
        return of(digits);
    }

    /** Points this view elsewhere. Only its creator may do that. */
    public void set(byte[] newArray, int newOffset, int newLength) {
        // Skipping the store when nothing changes also skips the collector's write barrier.
        if (array != newArray) {
            array = newArray;
        }
        offset = newOffset;
        length = newLength;
    }

    public void clear() {
        set(NO_BYTES, 0, 0);
    }

    public byte[] array() {
        return array;
    }

    public int offset() {
        return offset;
    }

    public int length() {
        return length;
    }

    public boolean isEmpty() {
        return length == 0;
    }

    /** Returns the byte at an index as a value from 0 to 255. */
    public int at(int index) {
        return array[offset + index] & 0xFF;
    }

    public Slice sub(int from, int to) {
        return new Slice(array, offset + from, to - from);
    }

    public byte[] toBytes() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    public Slice copy() {
        return of(toBytes());
    }

    public void copyTo(byte[] target, int at) {
        System.arraycopy(array, offset, target, at, length);
    }

    public boolean matches(byte[] other, int from, int count) {
        return length == count && Arrays.equals(array, offset, offset + length, other, from, from + count);
    }

    /** Compares with a lower-case ASCII keyword, ignoring the case of this slice. */
    public boolean is(String keyword) {
        if (length != keyword.length()) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            if (lower(at(i)) != keyword.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** Returns the text with ASCII letters in lower case, for a switch over keywords. */
    public String keyword() {
        char[] text = new char[length];
        for (int i = 0; i < length; i++) {
            text[i] = (char) lower(at(i));
        }
        return new String(text);
    }

    public static int lower(int ascii) {
        return ascii >= 'A' && ascii <= 'Z' ? ascii + ('a' - 'A') : ascii;
    }

    public String utf8() {
        return new String(array, offset, length, UTF_8);
    }

    /** Returns one character for each byte, so that bytes quoted in an error go back to the client unchanged. */
    @Override
    public String toString() {
        return new String(array, offset, length, ISO_8859_1);
    }

    /** Orders by unsigned bytes, as Redis does. */
    @Override
    public int compareTo(Slice other) {
        return Arrays.compareUnsigned(
                array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Slice slice && matches(slice.array, slice.offset, slice.length);
    }

    @Override
    public int hashCode() {
        int hash = 1;
        for (int i = 0; i < length; i++) {
            hash = 31 * hash + array[offset + i];
        }
        return hash;
    }
}
