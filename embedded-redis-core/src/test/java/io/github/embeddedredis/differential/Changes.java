package io.github.embeddedredis.differential;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * What Redis has changed since 7.0. A pin refuses later commands and options, but answers the others as 7.4 does, so
 * against an older Redis these differences remain. Against 7.4 no row applies.
 */
final class Changes {
    private static final String INTEGER = "(0 |-?[1-9]\\d{0,17} )";
    private static final Pattern KEY = Pattern.compile("[a-z]\\d|none");
    private static final List<Change> TABLE = List.of(
            // Doubles have the fewest digits, where they had 17.
            new Mend("7.2", o -> o.withLeaves(Changes::isSameDouble)),
            // Small lists and sets are a listpack.
            excused("7.2", "object|encoding", "quicklist|hashtable", "listpack"),
            // The number of members that a command brings decides the encoding, before they are added.
            excused("7.2", "object|encoding", "listpack|intset", "listpack|skiplist|hashtable"),
            // DUMP has later formats, and ends with the version.
            new Mend(
                    "7.4",
                    o -> o.isOf("dump")
                            ? o.map(dump -> dump.mapLeaves(bytes ->
                                    o.before().text().equals("string") ? bytes.substring(0, bytes.length() - 10) : ""))
                            : o),
            // Scripts may call blocking commands.
            new Unsent("7.2", (step, command) -> !step.script().isEmpty() && command.mayBlock()),
            // A blocked command runs again, and so looks at its other keys again.
            new Unsent(
                    "7.2",
                    (step, command) -> step.mayBlock()
                            && command.mayBlock()
                            && !command.isOneOf("blmove brpoplpush")
                            && keys(command.words()).size() > 1),
            // So does a blocked reader of streams, which is no longer woken for nothing and has other errors.
            new Unsent("7.2", (step, command) -> step.mayBlock() && command.isOneOf("xread xreadgroup")),
            // XSETID stays above the deleted ids. Of those that XDEL is sent, only the greatest is past 300.
            unsent("7.2", "xsetid", "^\\S+ \\S* (?!4\\d\\d )"),
            unsent("7.2", "xdel", " 18446744073709551615-"),
            // The error names the command.
            excused("7.2", "xread xreadgroup", "ERR Unbalanced XREAD .*", "ERR Unbalanced '.*"),
            // A consumer is created even if it gets no entry.
            new Preface("7.2", Changes::createConsumers),
            // These refuse bad arguments before they look at their key.
            unsent("7.4", "bitcount", "^(?!\\S+ \\S* (" + INTEGER + "{2}(BYTE |BIT )?)?$)"),
            unsent("7.4", "bitpos", "^(?!\\S+ \\S* \\S* (" + INTEGER + "?|" + INTEGER + "{2}(BYTE |BIT )?)$)"),
            // A cursor cannot be empty.
            new Unsent("7.4", (step, command) -> command.name().endsWith("scan") && command.has("")),
            // The one count or rank that has no opposite is refused.
            unsent("7.4", "lrem lpos", " -9223372036854775808 "),
            // In a large sorted set, a negative offset counts from the end of the range.
            unsent("7.4", "zrange zrangestore zrangebyscore zrevrangebyscore zrangebylex zrevrangebylex", " LIMIT -"),
            // New options. The pin refuses them at once, where the older Redis first looks at the key.
            unsent("7.4", "hscan", " NOVALUES "),
            unsent("7.4", "xread xreadgroup", " \\+ "));

    private final String series;
    private final List<Change> later;

    private interface Change {
        String since();
    }

    /** Only the reply has changed, and the change can be taken out of it. */
    private record Mend(String since, UnaryOperator<Outcome> mend) implements Change {}

    /** The two servers would go on with different data, unless these commands come first. */
    private record Preface(String since, Function<Command, List<Command>> commands) implements Change {}

    /** The two servers would go on with different data. */
    private record Unsent(String since, BiPredicate<Step, Command> applies) implements Change {}

    Changes(String series) {
        this.series = series;
        later = TABLE.stream()
                .filter(change -> change.since().compareTo(series) > 0)
                .toList();
    }

    private static Change excused(String since, String commands, String theirs, String ours) {
        return new Mend(
                since,
                o -> o.isOf(commands)
                                && o.expected().text().matches(theirs)
                                && o.actual().text().matches(ours)
                        ? o.excused()
                        : o);
    }

    private static Change unsent(String since, String commands, String arguments) {
        Pattern pattern = Pattern.compile(arguments, Pattern.CASE_INSENSITIVE);
        return new Unsent(
                since,
                (step, command) -> command.isOneOf(commands)
                        && pattern.matcher(String.join(" ", command.words()) + " ")
                                .find());
    }

    boolean leavesOut(Step step) {
        for (Command command : step.commands()) {
            for (Change change : later) {
                if (change instanceof Unsent unsent && unsent.applies().test(step, command)) {
                    return true;
                }
            }
        }
        return false;
    }

    Action prefaced(Action action) {
        List<Command> commands = new ArrayList<>();
        for (Command command : action.commands()) {
            for (Change change : later) {
                if (change instanceof Preface preface) {
                    commands.addAll(preface.commands().apply(command));
                }
            }
            commands.add(command);
        }
        return new Action(commands, action.delicate());
    }

    Outcome remove(Outcome outcome) {
        Outcome mended = outcome;
        for (Change change : later) {
            if (change instanceof Mend reply && !mended.agrees()) {
                mended = reply.mend().apply(mended);
            }
        }
        return mended;
    }

    boolean hasParameter(String name) {
        return packsSets() || !name.startsWith("set-max-listpack");
    }

    /** Before 7.2 even a small set was a table, unless it held only integers. */
    boolean packsSets() {
        return !series.equals("7.0");
    }

    private static List<Command> createConsumers(Command command) {
        List<String> words = command.words();
        if (words.size() < 5 || !command.isOneOf("xclaim xautoclaim xreadgroup")) {
            return List.of();
        }
        return keys(command.isOneOf("xreadgroup") ? words : words.subList(1, 2)).stream()
                .map(key -> Command.of("XGROUP", "CREATECONSUMER", key, words.get(2), words.get(3)))
                .toList();
    }

    private static List<String> keys(List<String> words) {
        return words.stream().filter(KEY.asMatchPredicate()).toList();
    }

    private static boolean isSameDouble(String theirs, String ours) {
        return new BigDecimal(Double.parseDouble(ours))
                        .round(new MathContext(17, RoundingMode.HALF_EVEN))
                        .compareTo(new BigDecimal(theirs))
                == 0;
    }
}
