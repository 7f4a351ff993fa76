package io.github.embeddedredis.internal.resp;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A command's name and arguments. The parser fills the same one again for each request, so that it allocates nothing. */
public final class Request {
    /** About what an argument takes on the heap besides its bytes, whether it is parsed or copied. */
    static final int ARGUMENT_BYTES = 56;

    private static final int KEPT_SLICES = 16;

    private final ArrayList<Slice> slices = new ArrayList<>(0);
    private int count;

    public static Request of(List<Slice> arguments) {
        Request request = new Request();
        request.slices.addAll(arguments);
        request.count = arguments.size();
        return request;
    }

    /** Returns the number of arguments, the command's name included. */
    public int count() {
        return count;
    }

    public Slice get(int index) {
        return slices.get(Objects.checkIndex(index, count));
    }

    /** Returns the length of all arguments together. */
    public long bytes() {
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            bytes += slices.get(i).length();
        }
        return bytes;
    }

    /** Returns about what a {@link #copy} takes on the heap. */
    public long heapBytes() {
        return bytes() + ARGUMENT_BYTES * (count + 2L);
    }

    /** Returns a request that owns its bytes. */
    public Request copy() {
        List<Slice> copies = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            copies.add(get(i).copy());
        }
        return of(copies);
    }

    void add(byte[] array, int offset, int length) {
        if (count == slices.size()) {
            slices.add(new Slice(array, offset, length));
        } else {
            slices.get(count).set(array, offset, length);
        }
        count++;
    }

    void restart() {
        count = 0;
    }

    /** Lets go of the buffers that the slices point into, and of the slices of an unusually long request. */
    void release() {
        count = 0;
        if (slices.size() > KEPT_SLICES) {
            slices.clear();
            slices.trimToSize();
        }
        for (int i = 0; i < slices.size(); i++) {
            slices.get(i).clear();
        }
    }
}
