package io.github.embeddedredis.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One case of a {@code .cases} file; docs/architecture.md has the format. */
public record Conversation(String file, String title, List<String> lines) {
    private static final Pattern STEP = Pattern.compile("(\\d?)(>>|>|\\?| close)\\s*(.*)");

    private static final Pattern WORD = Pattern.compile("\"((?:[^\"\\\\]++|\\\\.)*+)\"|'([^']*)'|\\S+");

    /** What differs between this server and a real Redis when a case is played. */
    public interface Peer {
        int port();

        /** In a cluster, a connection's digit chooses the node. */
        default int port(String connection) {
            return port();
        }

        void sleep(Duration duration) throws InterruptedException;

        /** Returns once the server has seen that many bytes, and has no more connections than these. */
        void catchUp(long bytesSent, int connections) throws IOException;

        /** Returns the reply as it would be had no time passed, which a server with a frozen clock need not do. */
        default String timeless(String line, String reply, String recorded) {
            return reply;
        }
    }

    /** Where a real Redis was left to sleep, this server's clock is moved. */
    public static Peer on(EmbeddedRedis redis) {
        return new Peer() {
            @Override
            public int port() {
                return redis.port();
            }

            @Override
            public void sleep(Duration duration) {
                redis.clock().advance(duration);
            }

            @Override
            public void catchUp(long bytesSent, int connections) {
                Servers.eventually(() -> {
                    assertThat(Servers.count(redis, "total_net_input_bytes")).isEqualTo(bytesSent);
                    assertThat(Servers.count(redis, "connected_clients")).isLessThanOrEqualTo(connections);
                });
            }
        };
    }

    /** Returns the cases that hold on a server without a pin. */
    public static List<Conversation> all() throws IOException, URISyntaxException {
        return read().stream()
                .filter(conversation -> conversation.pinnedVersion().isEmpty())
                .toList();
    }

    public static List<Conversation> pinned() throws IOException, URISyntaxException {
        return read().stream()
                .filter(conversation -> !conversation.pinnedVersion().isEmpty())
                .toList();
    }

    private static List<Conversation> read() throws IOException, URISyntaxException {
        return in("/cases");
    }

    public static List<Conversation> in(String folder) throws IOException, URISyntaxException {
        List<Conversation> all = new ArrayList<>();
        try (Stream<Path> files =
                Files.list(Path.of(Conversation.class.getResource(folder).toURI()))) {
            for (Path file : files.sorted().toList()) {
                for (String line : Files.readAllLines(file, ISO_8859_1)) {
                    if (line.startsWith("== ")) {
                        all.add(new Conversation(file.getFileName().toString(), line.substring(3), new ArrayList<>()));
                    } else if (!line.isEmpty() && !line.startsWith("#")) {
                        all.get(all.size() - 1).lines().add(line);
                    }
                }
            }
        }
        return all;
    }

    /** Returns the version in a title's {@code [pin 6.2]}, or nothing. Such a case was recorded from that Redis. */
    public String pinnedVersion() {
        Matcher pin = Pattern.compile("\\[pin (.*?)]").matcher(title);
        return pin.find() ? pin.group(1) : "";
    }

    public void play(Peer peer) throws IOException, InterruptedException {
        Map<String, Wire> open = new HashMap<>();
        List<Wire> all = new ArrayList<>();
        int replies = 0;
        try {
            for (int i = 0; i < lines.size(); i++) {
                String line = lines.get(i);
                if (line.startsWith("sleep ")) {
                    peer.sleep(Duration.ofMillis(Long.parseLong(line.substring(6))));
                    continue;
                }
                Matcher step = STEP.matcher(line);
                assertThat(step.matches()).as("a step: %s", line).isTrue();
                String name = step.group(1).isEmpty() ? "1" : step.group(1);
                if (!open.containsKey(name)) {
                    open.put(name, new Wire(peer.port(name)));
                    all.add(open.get(name));
                }
                String action = step.group(2);
                if (action.startsWith(">")) {
                    open.get(name)
                            .send(WORD.matcher(step.group(3))
                                    .results()
                                    .map(Conversation::word)
                                    .toArray(String[]::new));
                } else if (action.equals(" close")) {
                    open.remove(name).close();
                }
                if (action.equals(">") || action.equals("?")) {
                    String recorded = lines.get(++i);
                    assertThat(peer.timeless(line, "< " + escape(open.get(name).read()), recorded))
                            .as("%s: %s", this, line)
                            .isEqualTo(recorded);
                    replies++;
                } else {
                    peer.catchUp(all.stream().mapToLong(Wire::bytesSent).sum(), open.size());
                }
            }
        } finally {
            for (Wire wire : all) {
                wire.close();
            }
        }
        assertThat(replies).as("replies checked").isPositive();
    }

    private static String word(java.util.regex.MatchResult match) {
        if (match.group(1) != null) {
            return Words.split(Slice.of(match.group())).get(0).toString();
        }
        return match.group(2) != null ? match.group(2) : match.group();
    }

    public static String escape(String raw) {
        StringBuilder text = new StringBuilder();
        raw.chars()
                .forEach(c -> text.append(
                        switch (c) {
                            case '\r' -> "\\r";
                            case '\n' -> "\\n";
                            case '\t' -> "\\t";
                            case '\\' -> "\\\\";
                            default -> c < ' ' || c > '~' ? "\\x%02x".formatted(c) : Character.toString(c);
                        }));
        return text.toString();
    }

    @Override
    public String toString() {
        return file + ": " + title;
    }
}
