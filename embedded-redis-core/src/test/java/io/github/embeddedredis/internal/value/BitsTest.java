package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BitsTest {
    @Property(tries = 300, seed = "1")
    void behavesLikeARowOfDigits(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = new byte[8 + random.nextInt(30)];
        boolean filled = random.nextBoolean();
        Arrays.fill(bytes, (byte) (filled ? -1 : 0));
        StringBuilder model = new StringBuilder((filled ? "1" : "0").repeat(8 * bytes.length));
        for (int step = 0; step < 10; step++) {
            int width = 1 + random.nextInt(64);
            int offset = random.nextInt(model.length() - width + 1);
            long value = random.nextLong();
            Bits.put(bytes, offset, width, value);
            for (int i = 0; i < width; i++) {
                model.setCharAt(offset + i, ((value >>> (width - 1 - i)) & 1) == 0 ? '0' : '1');
            }

            Slice string = amidOtherBytes(bytes);
            int from = random.nextInt(model.length() + 1);
            int to = from + random.nextInt(model.length() - from + 1);
            String range = model.substring(from, to);
            String field = (model + "0".repeat(64)).substring(from, from + width);
            assertThat(Bits.get(string, from, width)).isEqualTo(Long.parseUnsignedLong(field, 2));
            assertThat(Bits.count(string, from, to))
                    .isEqualTo(range.replace("0", "").length());
            int found = range.indexOf(filled ? '0' : '1');
            assertThat(Bits.find(string, !filled, from, to)).isEqualTo(found < 0 ? Bits.ABSENT : from + found);
        }
    }

    @Property(tries = 1000, seed = "1")
    void aSumFitsExactlyWhenItDoesInUnboundedArithmetic(@ForAll long seed, @ForAll boolean signed) {
        Random random = new Random(seed);
        BitfieldType type = new BitfieldType(signed, (signed ? 64 : 63) - random.nextInt(1 + random.nextInt(63)));
        long value = type.wrap(random.nextLong());
        long increment = random.nextLong() >> random.nextInt(1 + random.nextInt(64));
        BigInteger sum = BigInteger.valueOf(value).add(BigInteger.valueOf(increment));
        boolean fits = signed ? sum.bitLength() < type.width() : sum.signum() >= 0 && sum.bitLength() <= type.width();
        assertThat(type.holdsSum(value, increment)).isEqualTo(fits);
    }

    /** A short string lies in its key's array, and must not see its neighbours. */
    private static Slice amidOtherBytes(byte[] bytes) {
        byte[] array = new byte[bytes.length + 20];
        Arrays.fill(array, (byte) 0xA5);
        System.arraycopy(bytes, 0, array, 3, bytes.length);
        return new Slice(array, 3, bytes.length);
    }
}
