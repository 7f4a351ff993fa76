package io.github.embeddedredis.internal.propagation;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/** Bytes in the form in which commands travel: arrays of bulk strings. */
public final class CommandBuffer {
    private static final int FIRST_BYTES = 1024;
    private static final int KEPT_BYTES = 1 << 20;
    private static final int MOST_BYTES = Integer.MAX_VALUE - 16;
    private static final int HEADER_BYTES = Numbers.MAX_LENGTH + 3;

    private final Slice view = Slice.empty();
    private byte[] bytes = new byte[0];
    private int size;

    public int size() {
        return size;
    }

    /** Begins a command of that many words. */
    public CommandBuffer command(long words) {
        reserve(HEADER_BYTES);
        header('*', words);
        return this;
    }

    public CommandBuffer word(Slice word) {
        reserve(HEADER_BYTES + 2L + word.length());
        header('$', word.length());
        word.copyTo(bytes, size);
        size += word.length();
        return endLine();
    }

    /** Takes one byte for each character. */
    public CommandBuffer word(String word) {
        reserve(HEADER_BYTES + 2L + word.length());
        header('$', word.length());
        for (int i = 0; i < word.length(); i++) {
            bytes[size++] = (byte) word.charAt(i);
        }
        return endLine();
    }

    public CommandBuffer word(long number) {
        reserve(2L * HEADER_BYTES);
        header('$', Numbers.length(number));
        size = Numbers.write(number, bytes, size);
        return endLine();
    }

    /** Adds bytes that are encoded already. */
    public void append(Slice encoded) {
        reserve(encoded.length());
        encoded.copyTo(bytes, size);
        size += encoded.length();
    }

    /** Returns a view that is valid until the next call of any method. */
    public Slice view(int from, int to) {
        view.set(bytes, from, to - from);
        return view;
    }

    /** Empties it, and gives back the memory of an unusually large content. */
    public void clear() {
        size = 0;
        if (bytes.length > KEPT_BYTES) {
            bytes = new byte[0];
            view.clear();
        }
    }

    private void header(char kind, long number) {
        bytes[size++] = (byte) kind;
        size = Numbers.write(number, bytes, size);
        endLine();
    }

    private CommandBuffer endLine() {
        bytes[size++] = '\r';
        bytes[size++] = '\n';
        return this;
    }

    private void reserve(long more) {
        long needed = size + more;
        if (needed > MOST_BYTES) {
            throw new OutOfMemoryError("More than 2 GB of commands");
        }
        if (needed > bytes.length) {
            long roomy = Math.max(FIRST_BYTES, bytes.length + (long) bytes.length / 2);
            bytes = Arrays.copyOf(bytes, (int) Math.max(needed, Math.min(roomy, MOST_BYTES)));
        }
    }
}
