package io.github.embeddedredis.generated;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded choices, and the Lua literals that several generators need. */
public final class Dice {
    private final SplittableRandom random;

    public Dice(long seed) {
        random = new SplittableRandom(seed);
    }

    public int below(int bound) {
        return random.nextInt(bound);
    }

    /** Both ends are included. */
    public int between(int least, int most) {
        return random.nextInt(least, most + 1);
    }

    public boolean oneIn(int times) {
        return below(times) == 0;
    }

    public String pick(String... choices) {
        return choices[below(choices.length)];
    }

    public String pick(List<String> choices) {
        return choices.get(below(choices.size()));
    }

    /** Picks one of the words between spaces. */
    public String word(String words) {
        return pick(words.split(" "));
    }

    public String repeat(int least, int most, String separator, Supplier<String> part) {
        return Stream.generate(part).limit(between(least, most)).collect(Collectors.joining(separator));
    }

    /** Returns up to that many characters of the alphabet. */
    public String text(String alphabet, int longest) {
        return repeat(0, longest, "", () -> String.valueOf(alphabet.charAt(below(alphabet.length()))));
    }

    public String bytes(int longest) {
        return repeat(0, longest, "", () -> String.valueOf((char) below(256)));
    }

    /** Returns a finite number as Lua source, which may start with a minus. */
    public String number() {
        return switch (below(8)) {
            case 0, 1 -> "" + between(-10, 10);
            case 2 -> "" + (random.nextLong() >> below(64));
            case 3 -> "" + between(-4000, 4000) / 8.0;
            case 4 -> between(-999, 999) + "." + text("0123456789", 6);
            case 5 -> random.nextDouble(-10, 10) + "";
            case 6 ->
                between(-99, 99) + "." + text("0599", 18) + "e" + (oneIn(4) ? between(-325, 305) : between(-20, 20));
            default ->
                word("0 1 0.5 0.1 255 0xff 2147483647 2147483648 4294967296 1e14 1e15 99999999999999.5"
                        + " 9007199254740992 9223372036854775808 1700000000123 1e308 5e-324 0.0001 0.00001");
        };
    }

    /** Returns the bytes as a Lua string literal. */
    public static String quote(String bytes) {
        return bytes.chars()
                .mapToObj(c ->
                        c < ' ' || c > '~' || c == '"' || c == '\\' ? "\\%03d".formatted(c) : Character.toString(c))
                .collect(Collectors.joining("", "\"", "\""));
    }
}
