package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Files of every release must load in all later ones. Each folder in {@code releases} was written by that version from
 * {@link EveryEncoding}, and its conversation was recorded from Redis 7.4.1 after loading the folder. The
 * one with JSON, which that Redis cannot load, expects the documents as they were set. Never change one.
 */
class ReleasedFilesTest {
    private static final Path RELEASES = Path.of("src/test/resources/releases");

    static List<Path> folders() throws IOException {
        try (Stream<Path> folders = Files.list(RELEASES)) {
            return folders.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("folders")
    void loadsWhole(Path release, @TempDir Path copy) throws IOException {
        try (Stream<Path> files = Files.walk(release)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, copy.resolve(release.relativize(file).toString()));
            }
        }
        String appendonly = Files.exists(copy.resolve("dump.rdb")) ? "no" : "yes";
        try (EmbeddedRedis redis =
                        Servers.frozen(EmbeddedRedis.builder().dir(copy).config("appendonly", appendonly));
                Wire wire = new Wire(redis.port())) {
            List<String> lines = Files.readAllLines(copy.resolve("expected.txt"));
            assertThat(lines).isNotEmpty();
            for (int i = 0; i < lines.size(); i += 2) {
                String reply = wire.call(lines.get(i).substring("> ".length()).split(" "));
                assertThat("< " + reply.replace("\r\n", "\\r\\n"))
                        .as(lines.get(i))
                        .isEqualTo(lines.get(i + 1));
            }
        }
    }
}
