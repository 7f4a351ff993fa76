package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import java.util.List;

/** A cursor over a string that has a structure of its own, such as a listpack. Reading past its end is an error. */
final class Blob {
    static final int END = 0xFF;
    /** What a header says when there are too many elements for it to count. */
    static final int UNCOUNTED = 0xFFFF;

    private final RdbInput in;
    private final String name;
    private final Slice bytes;
    private int position;

    /** Reads the next string. It and the views of it are valid until the input is next read. */
    Blob(RdbInput in, String name) {
        this.in = in;
        this.name = name;
        this.bytes = in.string();
    }

    int size() {
        return bytes.length();
    }

    int position() {
        return position;
    }

    int peek() {
        require(position < size(), "ends too early");
        return bytes.at(position);
    }

    int next() {
        int next = peek();
        position++;
        return next;
    }

    /** Whether the end mark comes next, which must then be the last byte. */
    boolean isAtEnd() {
        boolean atEnd = peek() == END;
        require(!atEnd || position == size() - 1, "has bytes after its end");
        return atEnd;
    }

    /** Adds an element to the list of all that were read. */
    void collect(List<Slice> elements, Slice element) {
        in.borrow((long) elements.size() * RdbInput.ELEMENT_BYTES);
        elements.add(element);
    }

    /** Reads a number with its lowest byte first. */
    long unsigned(int width) {
        long number = 0;
        for (int i = 0; i < width; i++) {
            number |= (long) next() << (8 * i);
        }
        return number;
    }

    long signed(int width) {
        int spare = Long.SIZE - 8 * width;
        return (unsigned(width) << spare) >> spare;
    }

    Slice take(long length) {
        require(length <= size() - position, "has an element that reaches past its end");
        position += (int) length;
        return bytes.sub(position - (int) length, position);
    }

    void require(boolean sound, String fault) {
        if (!sound) {
            throw corrupt(fault);
        }
    }

    RdbError corrupt(String fault) {
        return in.corrupt(name + " " + fault);
    }
}
