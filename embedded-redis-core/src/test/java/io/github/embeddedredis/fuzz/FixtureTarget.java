package io.github.embeddedredis.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.server.Fixture;
import java.util.List;

/** The input is a fixture. It is only read, since its commands could open a connection. */
final class FixtureTarget implements Target {
    @Override
    public List<String> seeds() {
        return List.of(
                "# users\r\nHSET u name \"A\\x64a\\n\" 'it\\'s'\n\n3 INCR n\rMULTI\nEXEC",
                "\357\273\277SET k caf\303\251",
                "\377\376G\0E\0T\0 \0k\0",
                "\376\377\0G\0E\0T\0 \0k");
    }

    @Override
    public boolean accepts(String input) {
        Fixture.Problem problem = new Fixture(input.getBytes(ISO_8859_1)).problem();
        if (problem != null) {
            assertThat(problem.line()).isBetween(1, input.length());
        }
        return problem == null;
    }
}
