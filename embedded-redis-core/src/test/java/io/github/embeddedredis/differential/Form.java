package io.github.embeddedredis.differential;

import io.github.embeddedredis.generated.Dice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A part of a line of the grammar, which writes words. The head of {@code commands.txt} has the notation. */
interface Form {
    void write(Draft draft);

    /** The words written so far, and what later parts of the line may refer to. */
    final class Draft {
        private static final Pattern HOLE = Pattern.compile("<(?:(-?\\d+)\\.\\.(\\d+)|(.)\\*(\\d+)|(=?)([a-z-]+))>");

        final Dice dice;
        final boolean wild;
        final List<String> words = new ArrayList<>();
        int lastCount;
        private final Map<String, Form> rules;
        private final Map<String, String> latest = new HashMap<>();

        /** Only a wild draft takes rare choices. */
        Draft(Map<String, Form> rules, Dice dice, boolean wild) {
            this.rules = rules;
            this.dice = dice;
            this.wild = wild;
        }

        /** Splits a word once, so that writing it needs no search. */
        static Form word(String text) {
            List<Form> parts = new ArrayList<>();
            Matcher hole = HOLE.matcher(text);
            int end = 0;
            for (; hole.find(); end = hole.end()) {
                if (hole.start() > end) {
                    parts.add(literal(text.substring(end, hole.start())));
                }
                parts.add(hole(hole));
            }
            if (end < text.length() || parts.isEmpty()) {
                parts.add(literal(text.substring(end)));
            }
            return parts.size() == 1 ? parts.get(0) : draft -> draft.join(parts);
        }

        private static Form literal(String text) {
            return draft -> draft.words.add(text);
        }

        private static Form hole(Matcher hole) {
            if (hole.group(1) != null) {
                int least = Integer.parseInt(hole.group(1));
                int most = Integer.parseInt(hole.group(2));
                return draft -> draft.words.add("" + draft.dice.between(least, most));
            }
            if (hole.group(3) != null) {
                return literal(hole.group(3).repeat(Integer.parseInt(hole.group(4))));
            }
            String name = hole.group(6);
            return hole.group(5).isEmpty()
                    ? draft -> draft.rule(name)
                    : draft -> draft.words.add(draft.latest.get(name));
        }

        private void rule(String name) {
            Objects.requireNonNull(rules.get(name), name).write(this);
            latest.put(name, words.get(words.size() - 1));
        }

        private void join(List<Form> parts) {
            int start = words.size();
            parts.forEach(part -> part.write(this));
            List<String> written = words.subList(start, words.size());
            String joined = String.join("", written);
            written.clear();
            words.add(joined);
        }
    }
}
