package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.SipHash;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;

/** A server's only source of chance, so that one seed repeats its hash order and its random replies. */
public final class Entropy {
    private final SipHash hash;
    private final long seed;
    // Ids have a sequence of their own, so that a health check's INFO does not change what SPOP takes.
    private final SplittableRandom ids;
    private SplittableRandom random;
    private boolean repeatable;

    public Entropy(SplittableRandom source) {
        this.hash = new SipHash(source.nextLong(), source.nextLong());
        this.seed = source.nextLong();
        this.ids = source.split();
        this.random = new SplittableRandom(seed);
    }

    /** Whether the user has chosen the seed. */
    public boolean isRepeatable() {
        return repeatable;
    }

    public void setRepeatable(boolean repeatable) {
        this.repeatable = repeatable;
    }

    /** Starts the draws again. Ids never repeat. */
    public void rewind() {
        random = new SplittableRandom(seed);
    }

    public int hash(byte[] bytes, int offset, int length) {
        return (int) hash.hash(bytes, offset, length);
    }

    /** Returns a number from zero up to, but not including, the bound. */
    public int nextInt(int bound) {
        return random.nextInt(bound);
    }

    /** Returns 40 hexadecimal digits, the form of Redis's run and replication ids. */
    public String nextId() {
        byte[] bytes = new byte[20];
        ids.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    /** Moves a fair choice of {@code count} elements to the front of the list, and returns them. */
    public <T> List<T> choose(List<T> elements, int count) {
        for (int i = 0; i < count; i++) {
            Collections.swap(elements, i, i + nextInt(elements.size() - i));
        }
        return elements.subList(0, count);
    }
}
