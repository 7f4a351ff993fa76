package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.struct.ChunkLimits;

/** One server's current limits for packing lists. */
public final class ListPacking {
    private final Setting fill;
    private ChunkLimits limits = new ChunkLimits(0, 0);

    public ListPacking(Config config) {
        this.fill = config.setting("list-max-listpack-size");
    }

    /** See {@link ChunkLimits#loneLength()}. */
    public void setLoneLength(long length) {
        limits = new ChunkLimits(limits.fill(), length);
    }

    public ChunkLimits limits() {
        if (limits.fill() != fill.number()) {
            limits = new ChunkLimits((int) fill.number(), limits.loneLength());
        }
        return limits;
    }
}
