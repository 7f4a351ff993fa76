package io.github.embeddedredis.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.InvalidConfigException;
import io.github.embeddedredis.internal.config.TextFile;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The input is a {@code redis.conf}. No server is started with it. */
final class ConfigTarget implements Target {
    private final Path file;

    ConfigTarget(Path directory) {
        file = directory.resolve("redis.conf");
    }

    @Override
    public List<String> seeds() {
        List<String> seeds = new ArrayList<>(List.of(
                "# a comment\r\nuser app on >secret ~app:* %R~ro:* &news +@all -flushall (+get ~x)\nsave 1 1\nsave ''",
                "rename-command KEYS \"\"\nrequirepass \"a\\x41 b\"\nmaxmemory 1gb", "\377\376h\0z\0 \0005\0\n\0"));
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            redis.call("CONFIG", "GET", "*")
                    .asMap()
                    .forEach((name, value) ->
                            seeds.add(name + " " + (value.asString().isEmpty() ? "''" : value.asString())));
        }
        return seeds;
    }

    @Override
    public boolean accepts(String input) throws IOException {
        byte[] bytes = input.getBytes(ISO_8859_1);
        if (TextFile.lines(bytes).stream().anyMatch(ConfigTarget::includes)) {
            return false;
        }
        try {
            EmbeddedRedis.builder().configFile(Files.write(file, bytes));
            return true;
        } catch (InvalidConfigException refused) {
            return false;
        }
    }

    /** Such a line would have any file of the machine read. */
    private static boolean includes(String line) {
        List<Slice> words = Words.split(Slice.of(line.strip().getBytes(UTF_8)));
        return words != null && !words.isEmpty() && words.get(0).utf8().equalsIgnoreCase("include");
    }
}
