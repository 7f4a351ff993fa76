package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of {@code options.tsv}: a form of a command that the pinned Redis does not know.
 *
 * @param from the first argument that is looked at
 * @param pattern what gives the form away
 * @param error what that Redis answers
 */
record LaterOption(int from, Pattern pattern, String error) {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\d|found)}");
    // Longer than any option's name, so that a large value is neither copied nor searched.
    private static final int SEEN_BYTES = 64;
    private static final int QUOTED_BYTES = 1024;

    void check(Request request) {
        if (request.count() <= from) {
            return;
        }
        String text = spaced(request);
        Matcher match = pattern.matcher(text);
        if (match.find()) {
            throw CommandError.err(PLACEHOLDER.matcher(error).replaceAll(placeholder -> {
                int index = placeholder.group(1).equals("found")
                        ? from
                                - 1
                                + (int) text.chars()
                                        .limit(match.start(1))
                                        .filter(c -> c == ' ')
                                        .count()
                        : Integer.parseInt(placeholder.group(1));
                return Matcher.quoteReplacement(Text.quoted(request.get(index), QUOTED_BYTES));
            }));
        }
    }

    /** Only the spaces between arguments stay, so that no argument can pass for two. */
    private String spaced(Request request) {
        StringBuilder text = new StringBuilder(" ");
        for (int i = from; i < request.count(); i++) {
            Slice argument = request.get(i);
            for (int at = 0; at < Math.min(argument.length(), SEEN_BYTES); at++) {
                int c = argument.at(at);
                text.append(c > ' ' && c <= '~' ? (char) c : '?');
            }
            text.append(' ');
        }
        return text.toString();
    }
}
