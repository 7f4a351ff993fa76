package io.github.embeddedredis.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Xxh3Test {
    /** Each row folds the hashes of every length in one of the algorithm's classes, as libxxhash 0.8.1 gives them. */
    @ParameterizedTest
    @CsvSource({
        "0, 0, 2d06800538d394c2",
        "1, 3, 7a7757825b8b8838",
        "4, 8, fcb9839b3e02870a",
        "9, 16, 86f2245a59c4cb37",
        "17, 128, bc799ef4dffd90ef",
        "129, 240, ad66c69d808c7a64",
        "241, 1024, 4c23b970a2a16a75",
        "1025, 4200, 9847f7716ffffbd8",
        "99990, 100000, 4cd5fe5ccca7df97",
    })
    void agreesWithTheReferenceImplementation(int shortest, int longest, String expected) {
        int offset = 3;
        byte[] bytes = new byte[offset + longest];
        long state = 1;
        for (int i = offset; i < bytes.length; i++) {
            state = state * 6364136223846793005L + 1442695040888963407L;
            bytes[i] = (byte) (state >>> 56);
        }
        long folded = 0;
        for (int length = shortest; length <= longest; length++) {
            folded = 31 * folded + Xxh3.hash(new Slice(bytes, offset, length));
        }
        assertThat(HexFormat.of().toHexDigits(folded)).isEqualTo(expected);
    }
}
