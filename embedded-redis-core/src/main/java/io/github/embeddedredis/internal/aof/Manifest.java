package io.github.embeddedredis.internal.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Words;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The list of an AOF's files. The data are the base, and then each increment in turn.
 *
 * @param base a copy of the data, if there is one
 * @param increments the commands since, oldest first
 * @param history files that a rewrite has made needless, newest first
 */
record Manifest(@Nullable Part base, List<Part> increments, List<Part> history) {
    static final Manifest EMPTY = new Manifest(null, List.of(), List.of());

    private static final int LONGEST_LINE = 1024;
    private static final String INVALID = "Invalid AOF manifest file format";

    /** A file in the AOF's folder. */
    record Part(String name, long sequence) {}

    /** Returns the files to load, in their order. */
    List<Part> parts() {
        return Stream.concat(Stream.ofNullable(base), increments.stream()).toList();
    }

    boolean needs(String name) {
        return parts().stream().anyMatch(part -> part.name().equals(name));
    }

    boolean names(String name) {
        return needs(name) || history.stream().anyMatch(part -> part.name().equals(name));
    }

    Manifest with(Part increment) {
        return new Manifest(
                base, Stream.concat(increments.stream(), Stream.of(increment)).toList(), history);
    }

    /** Makes history of all but a new base and the increment that was begun with it. */
    Manifest rebased(Part newBase, @Nullable Part increment) {
        List<Part> past = new ArrayList<>(history);
        parts().stream().filter(part -> !part.equals(increment)).forEach(part -> past.add(0, part));
        return new Manifest(newBase, Stream.ofNullable(increment).toList(), past);
    }

    byte[] bytes() {
        StringBuilder text = new StringBuilder();
        Stream.ofNullable(base).forEach(part -> line(text, part, 'b'));
        history.forEach(part -> line(text, part, 'h'));
        increments.forEach(part -> line(text, part, 'i'));
        return text.toString().getBytes(ISO_8859_1);
    }

    private static void line(StringBuilder text, Part part, char type) {
        String name = Text.toWire(part.name());
        boolean plain = name.chars().allMatch(c -> c > ' ' && c <= '~' && c != '"' && c != '\'' && c != '\\');
        text.append("file ").append(plain ? name : Words.quote(Slice.of(name)));
        text.append(" seq ")
                .append(part.sequence())
                .append(" type ")
                .append(type)
                .append('\n');
    }

    /** Reads a manifest, or throws a {@link StorageError}. */
    static Manifest read(Path file) throws IOException {
        Part base = null;
        List<Part> increments = new ArrayList<>();
        List<Part> history = new ArrayList<>();
        long offset = 0;
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            for (String line = nextLine(in); !line.isEmpty(); offset += line.length(), line = nextLine(in)) {
                if (line.startsWith("#")) {
                    continue;
                }
                Map<String, String> fields = fields(line);
                Part part = part(fields);
                switch (fields.getOrDefault("type", "")) {
                    case "b" -> {
                        require(base == null, "Found duplicate base file information");
                        base = part;
                    }
                    case "i" -> {
                        require(lastSequence(increments) < part.sequence(), "Found a non-monotonic sequence number");
                        increments.add(part);
                    }
                    case "h" -> history.add(part);
                    case "" -> throw new IllegalArgumentException(INVALID);
                    default -> throw new IllegalArgumentException("Unknown AOF file type");
                }
            }
            require(offset > 0, "Found an empty AOF manifest");
        } catch (IllegalArgumentException damage) {
            throw StorageError.damaged(file, offset, String.valueOf(damage.getMessage()));
        }
        return new Manifest(base, increments, history);
    }

    static long lastSequence(List<Part> parts) {
        return parts.isEmpty() ? 0 : parts.get(parts.size() - 1).sequence();
    }

    /** Returns a line with its end, or nothing at the end of the file. */
    private static String nextLine(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c >= 0; c = in.read()) {
            line.append((char) c);
            if (c == '\n') {
                return line.toString();
            }
            require(line.length() < LONGEST_LINE, "The AOF manifest file contains too long line");
        }
        require(line.isEmpty(), INVALID + ": its last line has no end");
        return "";
    }

    /** Names that a later version may add are passed over. */
    private static Map<String, String> fields(String line) {
        List<Slice> words = Objects.requireNonNullElse(Words.split(Slice.of(line)), List.of());
        require(words.size() % 2 == 0, INVALID);
        Map<String, String> fields = new HashMap<>();
        for (int i = 0; i < words.size(); i += 2) {
            fields.put(words.get(i).keyword(), words.get(i + 1).utf8());
        }
        return fields;
    }

    private static Part part(Map<String, String> fields) {
        String name = fields.getOrDefault("file", "");
        long sequence = Numbers.parse(Slice.of(fields.getOrDefault("seq", "")), 0);
        require(!name.isEmpty() && sequence > 0, INVALID);
        boolean isPath = name.contains("/") || name.contains("\\") || name.equals(".") || name.equals("..");
        require(!isPath && Path.of(name).getRoot() == null, "File can't be a path, just a filename");
        return new Part(name, sequence);
    }

    private static void require(boolean condition, String cause) {
        if (!condition) {
            throw new IllegalArgumentException(cause);
        }
    }
}
