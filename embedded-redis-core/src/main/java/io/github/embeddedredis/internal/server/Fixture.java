package io.github.embeddedredis.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.config.TextFile;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A file of commands, one a line as {@code redis-cli} takes them, with comments on lines that start with {@code #}. */
public final class Fixture {
    /** What is wrong with a line. */
    public record Problem(int line, String cause) {}

    /** Where the commands go. */
    interface Target {
        ReplyNode call(Request request);

        boolean isInTransaction();
    }

    private record Step(int line, long times, Request request) {}

    private final List<Step> steps = new ArrayList<>();
    private @Nullable Problem problem;

    public Fixture(byte[] content) {
        List<String> lines = TextFile.lines(content);
        for (int i = 0; i < lines.size() && problem == null; i++) {
            String line = lines.get(i).strip();
            if (!line.isEmpty() && !line.startsWith("#")) {
                parse(i + 1, lines.get(i));
            }
        }
    }

    /** Returns the first line that cannot be read, if any. */
    public @Nullable Problem problem() {
        return problem;
    }

    private void parse(int number, String line) {
        List<Slice> words = Words.split(Slice.of(line.getBytes(UTF_8)));
        if (TextFile.isDamaged(line)) {
            problem = new Problem(
                    number,
                    "the encoding is ambiguous, since these bytes are neither UTF-8 nor UTF-16; "
                            + "save the file as UTF-8, or write them as \"\\xNN\"");
        } else if (words == null) {
            problem = new Problem(number, "a quote is left open, or is not followed by a space");
        } else if (!words.isEmpty() && words.get(0).is("shutdown")) {
            problem = new Problem(number, "a fixture cannot stop the server");
        } else if (words.size() > 1 && Numbers.parse(words.get(0), 0) > 0) {
            steps.add(new Step(number, Numbers.parse(words.get(0)), Request.of(words.subList(1, words.size()))));
        } else {
            steps.add(new Step(number, 1, Request.of(words)));
        }
    }

    /** Runs the commands up to the first that fails, and returns that. */
    @Nullable
    Problem run(Target client) {
        List<Integer> queued = new ArrayList<>();
        int multi = 0;
        for (Step step : steps) {
            for (long i = 0; i < step.times(); i++) {
                boolean wasQueueing = client.isInTransaction();
                ReplyNode reply = client.call(step.request());
                if (reply.isError()) {
                    return refused(step.line(), reply);
                } else if (!wasQueueing) {
                    multi = step.line();
                    queued.clear();
                } else if (client.isInTransaction()) {
                    queued.add(step.line());
                } else {
                    for (int at = 0;
                            at < Math.min(queued.size(), reply.elements().size());
                            at++) {
                        if (reply.elements().get(at).isError()) {
                            return refused(queued.get(at), reply.elements().get(at));
                        }
                    }
                }
            }
        }
        return client.isInTransaction() ? new Problem(multi, "MULTI is never followed by EXEC") : null;
    }

    private static Problem refused(int line, ReplyNode error) {
        return new Problem(line, Objects.requireNonNull(error.text()).utf8());
    }
}
