package io.github.embeddedredis.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.differential.Form.Draft;
import io.github.embeddedredis.generated.Dice;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The lines of {@code commands.txt} by topic, and the rules of {@code arguments.txt}. */
final class Grammar {
    private static final Pattern LINE = Pattern.compile("(?:(\\d+) )?(?:([!^]) )?(.*)");
    private static final Pattern KEYWORD = Pattern.compile("\\b[A-Z][A-Z_]*\\b");

    private final Map<String, Form> rules = new HashMap<>();
    private final Map<String, List<Line>> topics = new LinkedHashMap<>();

    /**
     * @param delicate whether another number in its place could let the clock decide, or exhaust the memory
     * @param bare whether it must stay out of transactions and scripts
     */
    record Line(Form form, List<String> keywords, boolean delicate, boolean bare) {}

    Grammar() {
        for (String line : read("arguments.txt")) {
            String[] sides = line.split(" = ", 2);
            rules.put(sides[0], FormParser.parse(sides[1]));
        }
        List<Line> topic = new ArrayList<>();
        for (String line : read("commands.txt")) {
            if (line.startsWith("== ")) {
                topic = topics.computeIfAbsent(line.substring(3), name -> new ArrayList<>());
                continue;
            }
            MatchResult parts = LINE.matcher(line).results().findFirst().orElseThrow();
            List<String> keywords =
                    KEYWORD.matcher(line).results().map(MatchResult::group).toList();
            topic.addAll(Collections.nCopies(
                    parts.group(1) == null ? 1 : Integer.parseInt(parts.group(1)),
                    new Line(
                            FormParser.parse(parts.group(3)),
                            keywords,
                            parts.group(2) != null,
                            "^".equals(parts.group(2)))));
        }
    }

    private static List<String> read(String file) {
        try (InputStream in = Grammar.class.getResourceAsStream("/differential/" + file)) {
            return new String(in.readAllBytes(), ISO_8859_1)
                    .replaceAll("\\R +", " ")
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    List<String> topics() {
        return List.copyOf(topics.keySet());
    }

    List<Line> lines(String topic) {
        return topics.get(topic);
    }

    List<Command> write(Line line, Dice dice, boolean wild) {
        Draft draft = new Draft(rules, dice, wild);
        line.form().write(draft);
        List<Command> commands = new ArrayList<>();
        List<String> rest = draft.words;
        for (int end = rest.indexOf(";"); end >= 0; end = rest.indexOf(";")) {
            commands.add(new Command(rest.subList(0, end)));
            rest = rest.subList(end + 1, rest.size());
        }
        commands.add(new Command(rest));
        return commands;
    }
}
