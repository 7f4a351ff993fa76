package io.github.embeddedredis.internal.util;

/** SipHash-1-3, by Aumasson and Bernstein. Without the key, nobody can craft names that share a bucket. */
public final class SipHash {
    private static final int FINAL_ROUNDS = 3;

    private final long key0;
    private final long key1;

    public SipHash(long key0, long key1) {
        this.key0 = key0;
        this.key1 = key1;
    }

    public long hash(byte[] bytes, int offset, int length) {
        long v0 = key0 ^ 0x736f6d6570736575L;
        long v1 = key1 ^ 0x646f72616e646f6dL;
        long v2 = key0 ^ 0x6c7967656e657261L;
        long v3 = key1 ^ 0x7465646279746573L;
        int whole = length / 8;
        // One loop serves the whole words, the last word and the final rounds, which mix in zero.
        for (int round = 0; round <= whole + FINAL_ROUNDS; round++) {
            long word = 0;
            if (round < whole) {
                word = littleEndian(bytes, offset + 8 * round, 8);
            } else if (round == whole) {
                word = littleEndian(bytes, offset + 8 * round, length % 8) | (long) length << 56;
            } else if (round == whole + 1) {
                v2 ^= 0xFF;
            }
            v3 ^= word;
            v0 += v1;
            v2 += v3;
            v1 = Long.rotateLeft(v1, 13) ^ v0;
            v3 = Long.rotateLeft(v3, 16) ^ v2;
            v0 = Long.rotateLeft(v0, 32) + v3;
            v2 += v1;
            v1 = Long.rotateLeft(v1, 17) ^ v2;
            v3 = Long.rotateLeft(v3, 21) ^ v0;
            v2 = Long.rotateLeft(v2, 32);
            v0 ^= word;
        }
        return v0 ^ v1 ^ v2 ^ v3;
    }

    static long littleEndian(byte[] bytes, int offset, int count) {
        long word = 0;
        for (int i = 0; i < count; i++) {
            word |= (bytes[offset + i] & 0xFFL) << (8 * i);
        }
        return word;
    }
}
