package io.github.embeddedredis.differential;

import io.github.embeddedredis.differential.Form.Draft;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Turns the notation of {@code commands.txt} into a form. */
final class FormParser {
    private static final Pattern TOKEN =
            Pattern.compile("\"(?:[^\"\\\\]|\\\\.)*+\"|[#=]?\\{|}\\d*|\\|\\|?|[\\[\\]()]|[^\\s\\[\\](){}|]+");

    private final Deque<String> tokens = new ArrayDeque<>();

    private FormParser(String text) {
        TOKEN.matcher(text).results().map(MatchResult::group).forEach(tokens::add);
    }

    static Form parse(String text) {
        FormParser parser = new FormParser(text);
        Form form = parser.choice();
        if (!parser.tokens.isEmpty()) {
            throw new IllegalArgumentException("Unbalanced: " + text);
        }
        return form;
    }

    private Form choice() {
        List<Form> common = alternatives();
        List<Form> rare = take("||") ? alternatives() : common;
        return draft -> {
            List<Form> forms = draft.wild && draft.dice.oneIn(3) ? rare : common;
            forms.get(draft.dice.below(forms.size())).write(draft);
        };
    }

    private List<Form> alternatives() {
        List<Form> forms = new ArrayList<>();
        do {
            List<Form> parts = new ArrayList<>();
            while (!tokens.isEmpty() && "|])}".indexOf(tokens.peek().charAt(0)) < 0) {
                parts.add(part(tokens.remove()));
            }
            forms.add(draft -> parts.forEach(part -> part.write(draft)));
        } while (take("|"));
        return forms;
    }

    private Form part(String token) {
        if (token.startsWith("\"")) {
            return Draft.word(Words.split(Slice.of(token)).get(0).toString());
        }
        if (!token.matches("[\\[(]|[#=]?\\{")) {
            return Draft.word(token);
        }
        Form inner = choice();
        String closer = tokens.remove();
        return switch (token) {
            case "(" -> inner;
            case "[" ->
                draft -> {
                    if (draft.dice.oneIn(2)) {
                        inner.write(draft);
                    }
                };
            default ->
                repeated(token.charAt(0), inner, closer.length() > 1 ? Integer.parseInt(closer.substring(1)) : 3);
        };
    }

    private static Form repeated(char kind, Form inner, int most) {
        return draft -> {
            int count = kind == '=' ? draft.lastCount : draft.dice.between(1, most);
            if (kind == '#') {
                boolean wrong = draft.wild && draft.dice.oneIn(4);
                draft.words.add(wrong ? draft.dice.word("0 -1 1 2 9 x 9223372036854775807") : "" + count);
            }
            for (int i = 0; i < count; i++) {
                inner.write(draft);
            }
            draft.lastCount = count;
        };
    }

    private boolean take(String token) {
        return token.equals(tokens.peek()) && tokens.poll() != null;
    }
}
