package io.github.embeddedredis.internal.util;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.HexFormat;

/** The 64-bit form of XXH3 with its default secret and no seed, which is a string's digest in Redis. */
public final class Xxh3 {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final Slice SECRET = Slice.of(
            HexFormat.of()
                    .parseHex(
                            "b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221"
                                    + "b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8"
                                    + "a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb"
                                    + "170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e"));

    private static final long PRIME32_1 = 0x9E3779B1L;
    private static final long PRIME32_2 = 0x85EBCA77L;
    private static final long PRIME32_3 = 0xC2B2AE3DL;
    private static final long PRIME64_1 = 0x9E3779B185EBCA87L;
    private static final long PRIME64_2 = 0xC2B2AE3D27D4EB4FL;
    private static final long PRIME64_3 = 0x165667B19E3779F9L;
    private static final long PRIME64_4 = 0x85EBCA77C2B2AE63L;
    private static final long PRIME64_5 = 0x27D4EB2F165667C5L;
    private static final long MIX_1 = 0x165667919E3779F9L;
    private static final long MIX_2 = 0x9FB21C651E98DF25L;

    private static final int STRIPE = 64;
    private static final int STRIPES_A_BLOCK = 16;

    private Xxh3() {}

    public static long hash(Slice input) {
        int length = input.length();
        if (length <= 3) {
            return upTo3(input, length);
        }
        if (length <= 16) {
            return length <= 8 ? upTo8(input, length) : upTo16(input, length);
        }
        if (length <= 240) {
            return length <= 128 ? upTo128(input, length) : upTo240(input, length);
        }
        return striped(input, length);
    }

    private static long upTo3(Slice input, int length) {
        long hash = length == 0
                ? word(SECRET, 56) ^ word(SECRET, 64)
                : half(SECRET, 0)
                        ^ half(SECRET, 4)
                        ^ (octet(input, length - 1)
                                | (long) length << 8
                                | octet(input, 0) << 16
                                | octet(input, length / 2) << 24);
        hash = (hash ^ (hash >>> 33)) * PRIME64_2;
        hash = (hash ^ (hash >>> 29)) * PRIME64_3;
        return hash ^ (hash >>> 32);
    }

    private static long upTo8(Slice input, int length) {
        long hash = word(SECRET, 8) ^ word(SECRET, 16) ^ (half(input, 0) << 32 | half(input, length - 4));
        hash = (hash ^ Long.rotateLeft(hash, 49) ^ Long.rotateLeft(hash, 24)) * MIX_2;
        hash = (hash ^ ((hash >>> 35) + length)) * MIX_2;
        return hash ^ (hash >>> 28);
    }

    private static long upTo16(Slice input, int length) {
        long low = word(SECRET, 24) ^ word(SECRET, 32) ^ word(input, 0);
        long high = word(SECRET, 40) ^ word(SECRET, 48) ^ word(input, length - 8);
        return avalanche(length + Long.reverseBytes(low) + high + foldedProduct(low, high));
    }

    private static long upTo128(Slice input, int length) {
        long sum = length * PRIME64_1;
        for (int i = 0; 32 * i < length; i++) {
            sum += mix(input, 16 * i, 32 * i) + mix(input, length - 16 * (i + 1), 32 * i + 16);
        }
        return avalanche(sum);
    }

    private static long upTo240(Slice input, int length) {
        long sum = length * PRIME64_1;
        for (int at = 0; at < 128; at += 16) {
            sum += mix(input, at, at);
        }
        sum = avalanche(sum);
        for (int at = 128; at + 16 <= length; at += 16) {
            sum += mix(input, at, at - 128 + 3);
        }
        return avalanche(sum + mix(input, length - 16, 119));
    }

    private static long striped(Slice input, int length) {
        long[] lanes = {PRIME32_3, PRIME64_1, PRIME64_2, PRIME64_3, PRIME64_4, PRIME32_2, PRIME64_5, PRIME32_1};
        int lastKey = SECRET.length() - STRIPE;
        // The last stripe is always taken apart from these, and may overlap them.
        int stripes = (length - 1) / STRIPE;
        for (int stripe = 0; stripe < stripes; stripe++) {
            accumulate(lanes, input, stripe * STRIPE, 8 * (stripe % STRIPES_A_BLOCK));
            if ((stripe + 1) % STRIPES_A_BLOCK == 0) {
                for (int i = 0; i < lanes.length; i++) {
                    lanes[i] = (lanes[i] ^ (lanes[i] >>> 47) ^ word(SECRET, lastKey + 8 * i)) * PRIME32_1;
                }
            }
        }
        accumulate(lanes, input, length - STRIPE, lastKey - 7);
        long sum = length * PRIME64_1;
        for (int i = 0; i < lanes.length; i += 2) {
            sum += foldedProduct(lanes[i] ^ word(SECRET, 11 + 8 * i), lanes[i + 1] ^ word(SECRET, 19 + 8 * i));
        }
        return avalanche(sum);
    }

    private static void accumulate(long[] lanes, Slice input, int at, int keyAt) {
        for (int i = 0; i < lanes.length; i++) {
            long word = word(input, at + 8 * i);
            long keyed = word ^ word(SECRET, keyAt + 8 * i);
            lanes[i ^ 1] += word;
            lanes[i] += (keyed & 0xFFFFFFFFL) * (keyed >>> 32);
        }
    }

    private static long mix(Slice input, int at, int keyAt) {
        return foldedProduct(word(input, at) ^ word(SECRET, keyAt), word(input, at + 8) ^ word(SECRET, keyAt + 8));
    }

    /** The two halves of the unsigned 128-bit product, combined. Java 17 has only the signed upper half. */
    private static long foldedProduct(long left, long right) {
        long upper = Math.multiplyHigh(left, right) + ((left >> 63) & right) + ((right >> 63) & left);
        return (left * right) ^ upper;
    }

    private static long avalanche(long sum) {
        long hash = (sum ^ (sum >>> 37)) * MIX_1;
        return hash ^ (hash >>> 32);
    }

    private static long word(Slice bytes, int at) {
        return (long) LONGS.get(bytes.array(), bytes.offset() + at);
    }

    private static long half(Slice bytes, int at) {
        return Integer.toUnsignedLong((int) INTS.get(bytes.array(), bytes.offset() + at));
    }

    private static long octet(Slice bytes, int at) {
        return bytes.at(at) & 0xFF;
    }
}
