package io.github.embeddedredis.internal.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RequestParserTest {
    @Property(tries = 300, seed = "1")
    void aRequestCanBeGivenUpAtAnyByteAndTheNextIsWhole(@ForAll long seed) {
        Random random = new Random(seed);
        String skipped = Wire.encode("SET", "", "$3\r\n*1\r\n".repeat(random.nextInt(5)), "NX");
        byte[] stream = (skipped + Wire.encode("PING")).getBytes(ISO_8859_1);
        RequestParser parser = new RequestParser(Long.MAX_VALUE);
        int end = random.nextInt(4, skipped.length());
        assertThat(parser.parse(stream, 0, end, 512, true)).isEqualTo(RequestParser.INCOMPLETE);

        int start = parser.beginSkipping(end);
        while (parser.isSkipping()) {
            end = Math.min(stream.length, end + 1 + random.nextInt(9));
            start += parser.skip(stream, start, end, 512);
        }

        assertThat(start).isEqualTo(skipped.length());
        assertThat(parser.parse(stream, start, stream.length, 512, true)).isEqualTo(stream.length - start);
        assertThat(parser.request().get(0)).hasToString("PING");
    }

    @Property(tries = 300, seed = "1")
    void requestsAreTheSameHoweverTheyAreCutAndMoved(@ForAll long seed) {
        Random random = new Random(seed);
        List<List<String>> sent = new ArrayList<>();
        StringBuilder stream = new StringBuilder();
        for (int i = 0; i < 10; i++) {
            String[] arguments = new String[1 + random.nextInt(20)];
            Arrays.setAll(
                    arguments,
                    unused -> random.ints(random.nextInt(12), 0, 6)
                            .mapToObj(c -> "\r\n$*\0x".substring(c, c + 1))
                            .collect(Collectors.joining()));
            stream.append(Wire.encode(arguments)).append("inline 'a b' \"\\x41\\n\"\r\n");
            sent.add(List.of(arguments));
            sent.add(List.of("inline", "a b", "A\n"));
        }
        RequestParser parser = new RequestParser(Long.MAX_VALUE);
        List<List<String>> parsed = new ArrayList<>();
        for (int start = 0, end = 0; start < stream.length(); ) {
            end = Math.min(stream.length(), end + 1 + random.nextInt(9));
            int shift = random.nextInt(5);
            byte[] buffer = (" ".repeat(shift) + stream.substring(start, end)).getBytes(ISO_8859_1);
            int size = parser.parse(buffer, shift, buffer.length, 512, true);
            if (size != RequestParser.INCOMPLETE) {
                Request request = parser.request();
                parsed.add(IntStream.range(0, request.count())
                        .mapToObj(i -> request.get(i).toString())
                        .toList());
                start += size;
            }
        }
        assertThat(parsed).isEqualTo(sent);
    }
}
