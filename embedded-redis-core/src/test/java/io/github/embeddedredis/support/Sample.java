package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;

/** A line of {@code samples.txt}, which explains the marks and placeholders. */
public record Sample(String marks, List<String> words) {
    public static List<Sample> all() throws IOException, URISyntaxException {
        return Files.readAllLines(
                        Path.of(Sample.class.getResource("/samples.txt").toURI()))
                .stream()
                .filter(line -> !line.startsWith("#"))
                .map(line ->
                        new Sample(line.substring(0, line.indexOf(' ')), Text.words(line.substring(line.indexOf(' ')))))
                .toList();
    }

    /** Fills in a word that stands for something outside the keyspace. */
    public static String resolve(String word, EmbeddedRedis other) {
        return switch (word) {
            case "@port" -> Integer.toString(other.port());
            // The string "10", from Redis 7.0.
            case "@payload" ->
                Slice.of(HexFormat.of().parseHex("00c00a0a006e9f57450eae63bb")).toString();
            default -> word;
        };
    }

    public boolean has(char mark) {
        return marks.indexOf(mark) >= 0;
    }

    public CommandSpec command() {
        return CommandTable.redis().find(Request.of(slices()), 0);
    }

    /** Returns the keys as the command table finds them. */
    public List<CommandKeys.Key> keys() {
        return CommandKeys.of(command(), slices());
    }

    public String name(CommandKeys.Key key) {
        return words.get(key.position());
    }

    private List<Slice> slices() {
        return words.stream().map(Slice::of).toList();
    }

    @Override
    public String toString() {
        return String.join(" ", words);
    }
}
