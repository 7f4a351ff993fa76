package io.github.embeddedredis.internal.util;

/** MurmurHash64A, by Austin Appleby. It has no secret, so it serves only where a format prescribes it. */
public final class MurmurHash {
    private static final long MULTIPLIER = 0xc6a4a7935bd1e995L;

    private MurmurHash() {}

    public static long hash(Slice bytes, long seed) {
        int rest = bytes.length() % Long.BYTES;
        int whole = bytes.length() - rest;
        long state = seed ^ (bytes.length() * MULTIPLIER);
        for (int at = 0; at < whole; at += Long.BYTES) {
            long word = SipHash.littleEndian(bytes.array(), bytes.offset() + at, Long.BYTES);
            state = (state ^ (fold(word * MULTIPLIER) * MULTIPLIER)) * MULTIPLIER;
        }
        if (rest > 0) {
            state = (state ^ SipHash.littleEndian(bytes.array(), bytes.offset() + whole, rest)) * MULTIPLIER;
        }
        return fold(fold(state) * MULTIPLIER);
    }

    private static long fold(long word) {
        return word ^ (word >>> 47);
    }
}
