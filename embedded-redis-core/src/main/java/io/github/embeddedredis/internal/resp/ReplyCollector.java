package io.github.embeddedredis.internal.resp;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes replies as values, for a caller inside the JVM. */
public final class ReplyCollector extends ReplyWriter {
    // About what a node and its slice take on the heap.
    private static final int NODE_BYTES = 80;

    private final List<ReplyNode> parts = new ArrayList<>();
    private final long limit;
    private long bytes;

    public ReplyCollector(long limit) {
        this.limit = limit;
    }

    @Override
    protected void line(char type, String text) {
        if (admits(text.length())) {
            parts.add(new ReplyNode(type, Slice.of(text), 0, List.of()));
        }
    }

    @Override
    protected void number(char type, long value) {
        if (admits(0)) {
            parts.add(new ReplyNode(type, null, value, type == ':' ? List.of() : new ArrayList<>()));
        }
    }

    @Override
    protected void blob(char type, byte[] source, int offset, int length) {
        if (admits(length)) {
            parts.add(new ReplyNode(type, new Slice(source, offset, length).copy(), 0, List.of()));
        }
    }

    private boolean admits(int length) {
        bytes += (long) NODE_BYTES + length;
        return !isOverflowing();
    }

    @Override
    public boolean isOverflowing() {
        return bytes > limit;
    }

    @Override
    public long mark() {
        return parts.size();
    }

    @Override
    public void rewind(long mark) {
        parts.subList((int) mark, parts.size()).clear();
    }

    /** Returns the first reply since the last call, or null if there was none, and forgets the rest. */
    public @Nullable ReplyNode take() {
        try {
            if (isOverflowing()) {
                return ReplyNode.error("OOM the reply does not fit in the heap");
            }
            return parts.isEmpty() ? null : assemble(parts.iterator());
        } finally {
            parts.clear();
            bytes = 0;
        }
    }

    private static ReplyNode assemble(Iterator<ReplyNode> parts) {
        ReplyNode node = parts.next();
        if (node.isAggregate()) {
            long size = node.type() == '%' || node.type() == '|' ? 2 * node.number() : node.number();
            for (long i = 0; i < size; i++) {
                node.elements().add(assemble(parts));
            }
        }
        return node.type() == '|' ? assemble(parts) : node;
    }
}
