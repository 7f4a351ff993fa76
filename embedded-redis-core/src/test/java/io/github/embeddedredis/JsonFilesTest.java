package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/** The JSON module's forms in an RDB file. */
class JsonFilesTest extends RdbFiles {
    private static final String ID = "81 45e25238df912c";

    private void load(String records) {
        redis.load(
                "json",
                HexFormat.of().parseHex(("524544495330303039" + records + "ff" + "00".repeat(8)).replace(" ", "")));
    }

    @Test
    void aDocumentIsDumpedAsItsTextInVersion3() {
        redis.call("JSON.SET", "d", "$", "[1, 2.0]");

        assertThat(HexFormat.of().formatHex(redis.call("DUMP", "d").asBytes()))
                .startsWith(("07" + ID + "03 05 07 5b312c322e305d 00 0c00").replace(" ", ""));
    }

    @Test
    void version2IsReadWithoutItsIndexes() {
        load("f7" + ID + "02 0201 0201 050169 0201 050166 050124 00" + "07 0161" + ID + "02 05 025b5d 0200 00"
                + "07 0162" + ID + "02 05 c007 0201 050169 050162 00");

        assertThat(redis.call("JSON.MGET", "a", "b", ".").asList())
                .map(Reply::asString)
                .containsExactly("[]", "7");
    }
}
