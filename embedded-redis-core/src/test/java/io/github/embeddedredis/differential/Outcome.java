package io.github.embeddedredis.differential;

import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * One command's two replies, taken out of their transaction.
 *
 * @param before our reply to the command before it
 */
record Outcome(Step step, Command command, Resp expected, Resp actual, Resp before) {
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(e[-+]\\d+)?");

    Outcome map(UnaryOperator<Resp> change) {
        return with(change.apply(expected), change.apply(actual));
    }

    Outcome with(Resp theirs, Resp ours) {
        return new Outcome(step, command, theirs, ours, before);
    }

    Outcome excused() {
        return with(expected, expected);
    }

    /** Lets two numbers in the same place pass for equal, if the test says so. */
    Outcome withLeaves(BiPredicate<String, String> same) {
        return with(expected, align(expected, actual, same));
    }

    private static Resp align(Resp theirs, Resp ours, BiPredicate<String, String> same) {
        if (!ours.text().equals(theirs.text())
                && NUMBER.matcher(theirs.text()).matches()
                && NUMBER.matcher(ours.text()).matches()) {
            return same.test(theirs.text(), ours.text()) ? ours.withText(theirs.text()) : ours;
        }
        return ours.zip(theirs, i -> align(theirs.item(i), ours.item(i), same));
    }

    boolean agrees() {
        return expected.equals(actual);
    }

    /** Takes the names between spaces. */
    boolean isOf(String commands) {
        return command.isOneOf(commands);
    }
}
