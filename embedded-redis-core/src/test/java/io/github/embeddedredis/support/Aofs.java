package io.github.embeddedredis.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Reply;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads, writes and compares append-only files and the data that they stand for. */
public final class Aofs {
    private static final Pattern FRAMING = Pattern.compile("\\$\\d+\r\n");
    // What no command restores, in Redis either, and what depends on how the blocks were cut.
    private static final Pattern INCIDENTAL =
            Pattern.compile("(seen-time|active-time|radix-tree-keys|radix-tree-nodes), -?\\d+");

    private Aofs() {}

    public static EmbeddedRedis.Builder builder(Path folder) {
        return EmbeddedRedis.builder()
                .dir(folder)
                .config("save", "")
                .config("appendonly", "yes")
                .config("enable-debug-command", "yes")
                .config("loglevel", "nothing");
    }

    public static Path part(Path folder, String suffix) {
        return folder.resolve("appendonlydir/appendonly.aof." + suffix);
    }

    public static List<String> manifest(Path folder) throws IOException {
        return Files.readAllLines(part(folder, "manifest"));
    }

    /** Encodes commands whose words are parted by spaces. */
    public static String encode(String... commands) {
        return Stream.of(commands)
                .map(command -> Wire.encode(command.split(" ")))
                .collect(Collectors.joining());
    }

    /** The inverse of {@link #encode}, for words without line ends. */
    public static List<String> commands(Path file) throws IOException {
        return Stream.of(FRAMING.matcher(Files.readString(file, ISO_8859_1))
                        .replaceAll("")
                        .split("\\*\\d+\r\n"))
                .skip(1)
                .map(command -> command.replace("\r\n", " ").strip())
                .toList();
    }

    /** Runs commands whose words are parted by spaces, and returns the last reply. */
    public static Reply run(EmbeddedRedis redis, String... commands) {
        Reply reply = null;
        for (String command : commands) {
            List<String> words = Text.words(command);
            reply = redis.call(words.get(0), words.stream().skip(1).toArray());
        }
        return reply;
    }

    public static void awaitRewrite(EmbeddedRedis redis) {
        Servers.eventually(() -> assertThat(redis.call("INFO", "persistence").asString())
                .contains("aof_rewrite_in_progress:0", "aof_rewrite_scheduled:0"));
    }

    /** Copies the files as a crash would leave them, and returns the copy's folder. */
    public static Path copy(Path folder, Path target) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            // Merely opening a lock file would free this process's lock.
            for (Path file :
                    files.filter(file -> !file.toString().endsWith(".lock")).toList()) {
                Path twin = target.resolve(folder.relativize(file).toString());
                if (Files.isDirectory(file)) {
                    Files.createDirectories(twin);
                } else {
                    Files.write(twin, Files.readAllBytes(file));
                }
            }
        }
        return target;
    }

    /** Returns every key with its content, expiry times and consumer groups, and the functions. */
    public static Map<String, String> data(EmbeddedRedis redis) {
        Map<String, String> data = new TreeMap<>();
        for (int database = 15; database >= 0; database--) {
            redis.call("SELECT", database);
            for (Reply key : redis.call("KEYS", "*").asList()) {
                data.put(database + " " + new String(key.asBytes(), ISO_8859_1), describe(redis, key.asBytes()));
            }
        }
        for (Reply library : redis.call("FUNCTION", "LIST", "WITHCODE").asList()) {
            data.put(
                    "library " + library.asMap().get("library_name"),
                    library.asMap().get("library_code").asString());
        }
        return data;
    }

    private static String describe(EmbeddedRedis redis, byte[] key) {
        String details = switch (redis.call("TYPE", key).asString()) {
            case "hash" ->
                redis.call("HKEYS", key).asList().stream()
                        .map(field -> field + "@" + redis.call("HPEXPIRETIME", key, "FIELDS", 1, field.asBytes()))
                        .sorted()
                        .collect(Collectors.joining(" "));
            case "stream" ->
                INCIDENTAL
                        .matcher(redis.call("XINFO", "STREAM", key, "FULL", "COUNT", 0)
                                .toString())
                        .replaceAll("");
            default -> "";
        };
        return redis.call("DEBUG", "DIGEST-VALUE", key) + " " + redis.call("PEXPIRETIME", key) + " " + details;
    }
}
