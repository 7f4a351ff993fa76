package io.github.embeddedredis.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.resp.RequestParser;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.support.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Requests must be read alike whether they arrive at once or a byte at a time. */
final class RespTarget implements Target {
    private static final int MOST_BYTES = 2000;
    private static final String REFUSED = "refused: ";

    @Override
    public List<String> seeds() {
        return List.of(
                Wire.encode("SET", "k", "a\r\nb") + Wire.encode("PING"),
                "*0\r\n*-1\r\nGET k\n",
                "SET \"a\\x41\\n\" 'b\\'c'\r\n",
                Wire.encode("ECHO", "x".repeat(MOST_BYTES), "y") + Wire.encode("PING"));
    }

    @Override
    public boolean accepts(String input) {
        byte[] bytes = input.getBytes(ISO_8859_1);
        List<String> whole = read(bytes, bytes.length);
        assertThat(read(bytes, 1)).isEqualTo(whole);
        return whole.stream().noneMatch(event -> event.startsWith(REFUSED));
    }

    private static List<String> read(byte[] bytes, int piece) {
        RequestParser parser = new RequestParser(MOST_BYTES);
        List<String> events = new ArrayList<>();
        try {
            int start = 0;
            for (int end = piece; start < bytes.length && end <= bytes.length; end += piece) {
                start = readUpTo(parser, bytes, start, end, events);
            }
        } catch (CommandError error) {
            events.add(REFUSED + error.reply());
        }
        return events;
    }

    private static int readUpTo(RequestParser parser, byte[] bytes, int from, int end, List<String> events) {
        int start = from;
        while (start < end) {
            if (parser.isSkipping()) {
                start += parser.skip(bytes, start, end, Integer.MAX_VALUE);
                if (parser.isSkipping()) {
                    break;
                }
                // Not at its start, since a protocol error in the same piece comes before the size is looked at.
                events.add("too large");
                continue;
            }
            int size = parser.parse(bytes, start, end, Integer.MAX_VALUE, true);
            if (size == RequestParser.INCOMPLETE) {
                break;
            } else if (size == RequestParser.TOO_LARGE) {
                start += parser.beginSkipping(end - start);
            } else {
                Request request = parser.request();
                events.add(IntStream.range(0, request.count())
                        .mapToObj(request::get)
                        .toList()
                        .toString());
                start += size;
            }
        }
        return start;
    }
}
