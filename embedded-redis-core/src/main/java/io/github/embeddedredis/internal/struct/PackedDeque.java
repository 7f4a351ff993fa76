package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * A short sequence in one array, with free room on both sides, so that a change at either end moves nothing. Each element
 * lies between two copies of its length: a varint, and the same bytes mirrored, for walking backward.
 */
public final class PackedDeque implements Sequence {
    private static final byte[] NONE = {};
    private static final int ALWAYS_KEPT = 64;

    private byte[] bytes = NONE;
    private int start;
    private int end;
    private int size;
    private int weight;

    @Override
    public int size() {
        return size;
    }

    @Override
    public long footprint() {
        return HeapSize.object(1, 16) + HeapSize.array(bytes.length);
    }

    /** Returns the size of a Redis listpack with the same elements. */
    public long listpackBytes() {
        return (long) ListpackSize.EMPTY + weight;
    }

    @Override
    public Slice get(int index) {
        return at(seek(index));
    }

    @Override
    public Iterator<Slice> walk(int index, boolean backward) {
        return new Iterator<>() {
            private int position = seek(backward ? index + 1 : index);

            @Override
            public boolean hasNext() {
                return position != (backward ? start : end);
            }

            @Override
            public Slice next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                int from = position;
                position = backward ? before(from) : after(from);
                return at(Math.min(from, position));
            }
        };
    }

    @Override
    public void insert(int index, Slice element) {
        write(open(seek(index), footprint(element.length())), element);
        size++;
    }

    @Override
    public void set(int index, Slice element) {
        int position = seek(index);
        int oldWeight = ListpackSize.of(at(position));
        int growth = footprint(element.length()) - (after(position) - position);
        if (growth != 0) {
            position = growth > 0 ? open(position, growth) : close(position, -growth);
        }
        write(position, element);
        weight -= oldWeight;
        shrinkIfSparse();
    }

    @Override
    public void trim(int front, int back) {
        for (int i = 0; i < front; i++) {
            weight -= ListpackSize.of(at(start));
            start = after(start);
        }
        for (int i = 0; i < back; i++) {
            end = before(end);
            weight -= ListpackSize.of(at(end));
        }
        size -= front + back;
        shrinkIfSparse();
    }

    @Override
    public int remove(Slice element, int most, boolean backward) {
        int removed = 0;
        int read = backward ? end : start;
        int kept = read;
        // The elements that stay slide toward the end where the search began, so that each moves once.
        while (removed < most && read != (backward ? start : end)) {
            int next = backward ? before(read) : after(read);
            int position = Math.min(read, next);
            if (element.equals(at(position))) {
                removed++;
            } else {
                if (removed > 0) {
                    System.arraycopy(bytes, position, bytes, position + kept - read, Math.abs(next - read));
                }
                kept += next - read;
            }
            read = next;
        }
        if (removed > 0) {
            close(Math.min(read, kept), Math.abs(read - kept));
            size -= removed;
            weight -= removed * ListpackSize.of(element);
            shrinkIfSparse();
        }
        return removed;
    }

    @Override
    public PackedDeque copy() {
        PackedDeque copy = new PackedDeque();
        copy.bytes = Arrays.copyOfRange(bytes, start, end);
        copy.end = end - start;
        copy.size = size;
        copy.weight = weight;
        return copy;
    }

    /** Adds copies of another's elements at the back. */
    void append(PackedDeque other) {
        int length = other.end - other.start;
        int position = open(end, length);
        System.arraycopy(other.bytes, other.start, bytes, position, length);
        size += other.size;
        weight += other.weight;
    }

    int usedBytes() {
        return end - start;
    }

    /** Gives an empty deque room for that many bytes, at its front or its back. */
    void reserve(int room, boolean front) {
        moveTo(new byte[room], front ? room : 0);
    }

    /** Gives up the free room. */
    void compact() {
        if (end - start < bytes.length) {
            moveTo(new byte[end - start], 0);
        }
    }

    private int seek(int index) {
        boolean forward = index <= size / 2;
        int position = forward ? start : end;
        for (int steps = forward ? index : size - index; steps > 0; steps--) {
            position = forward ? after(position) : before(position);
        }
        return position;
    }

    private Slice at(int position) {
        int length = varint(position, 1);
        return new Slice(bytes, position + varintSize(length), length);
    }

    private int after(int position) {
        return position + footprint(varint(position, 1));
    }

    private int before(int position) {
        return position - footprint(varint(position - 1, -1));
    }

    private void write(int position, Slice element) {
        int head = position;
        int tail = position + footprint(element.length());
        int rest = element.length();
        do {
            byte digit = (byte) (rest < 0x80 ? rest : rest | 0x80);
            bytes[head++] = digit;
            bytes[--tail] = digit;
            rest >>>= 7;
        } while (rest != 0);
        element.copyTo(bytes, head);
        weight += ListpackSize.of(element);
    }

    /** Opens a gap by moving the shorter side away, and returns where the gap now begins. */
    private int open(int position, int gap) {
        int leading = position - start;
        int trailing = end - position;
        boolean front = leading < trailing || (start == end && start >= gap);
        if (gap > (front ? start : bytes.length - end)) {
            makeRoom(front, gap);
        }
        if (front) {
            System.arraycopy(bytes, start, bytes, start - gap, leading);
            start -= gap;
        } else {
            System.arraycopy(bytes, end - trailing, bytes, end - trailing + gap, trailing);
            end += gap;
        }
        return start + leading;
    }

    /** The inverse of {@link #open}. Returns the new position of what followed the gap. */
    private int close(int position, int gap) {
        int leading = position - start;
        int trailing = end - position - gap;
        if (leading < trailing) {
            System.arraycopy(bytes, start, bytes, start + gap, leading);
            start += gap;
        } else {
            System.arraycopy(bytes, position + gap, bytes, position, trailing);
            end -= gap;
        }
        return start + leading;
    }

    private void makeRoom(boolean front, int gap) {
        int needed = Math.addExact(end - start, gap);
        int spare = bytes.length - needed;
        if (spare >= needed / 4) {
            // A queue drifts through its array, and needs no new one.
            moveTo(bytes, spare / 2 + (front ? gap : 0));
        } else {
            int slack = Math.min((end - start) / 2, Integer.MAX_VALUE - needed);
            moveTo(new byte[needed + slack], front ? gap + slack : 0);
        }
    }

    private void shrinkIfSparse() {
        if (bytes.length > ALWAYS_KEPT && end - start < bytes.length / 3) {
            compact();
        }
    }

    private void moveTo(byte[] target, int newStart) {
        System.arraycopy(bytes, start, target, newStart, end - start);
        bytes = target;
        end += newStart - start;
        start = newStart;
    }

    private int varint(int position, int step) {
        int value = 0;
        for (int at = position, shift = 0; ; at += step, shift += 7) {
            value |= (bytes[at] & 0x7F) << shift;
            if (bytes[at] >= 0) {
                return value;
            }
        }
    }

    private static int footprint(int length) {
        return length + 2 * varintSize(length);
    }

    static int varintSize(int value) {
        return value < 0x80 ? 1 : (38 - Integer.numberOfLeadingZeros(value)) / 7;
    }
}
