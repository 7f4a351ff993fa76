package io.github.embeddedredis.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Seeded writes of every type, from the patterns in {@code random-writes.txt}. All their keys are in one slot. */
public final class RandomWrites {
    public static final List<String> KEYS = Stream.of("string", "hll", "hash", "list", "set", "zset", "stream", "json")
            .flatMap(type -> Stream.of("{t}" + type + 0, "{t}" + type + 1))
            .toList();
    public static final List<String> ELEMENTS = List.of("a", "b", "c", "d", "e", "f");

    private static final Pattern CHOICE = Pattern.compile("<([^<>]*)>");
    private static final Pattern BLANK = Pattern.compile("[$%][a-z]+");

    private final List<String> patterns;
    private final Random random;

    public RandomWrites(Random random) throws IOException {
        this.random = random;
        try (InputStream file = RandomWrites.class.getResourceAsStream("/random-writes.txt")) {
            patterns = new String(file.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .toList();
        }
    }

    /** Returns a command for a server whose clock shows this time. */
    public String[] next(long now) {
        String chosen = CHOICE.matcher(pick(patterns))
                .replaceAll(choice ->
                        Matcher.quoteReplacement(pick(List.of(choice.group(1).split("\\|", -1)))));
        return BLANK.matcher(chosen)
                .replaceAll(blank -> fill(blank.group(), now))
                .trim()
                .split(" +");
    }

    private String fill(String blank, long now) {
        return switch (blank) {
            case "$any" -> pick(KEYS);
            case "%e" -> pick(ELEMENTS);
            case "%n" -> "" + random.nextInt(6);
            case "%f" -> "" + random.nextInt(-50, 50) / 10.0;
            case "%i" -> "" + random.nextInt(-4, 5);
            case "%t" -> "" + random.nextInt(1, 400);
            case "%at" -> "" + (now + random.nextInt(-100, 400));
            case "%id" -> now + "-" + random.nextInt(4);
            default -> "{t}" + blank.substring(1) + random.nextInt(2);
        };
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
