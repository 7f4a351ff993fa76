package io.github.embeddedredis.differential;

import java.util.Set;
import java.util.function.BinaryOperator;

/** Lets the times in two replies differ by as much as the sequence took, since each server reads its own clock. */
final class Clocks {
    private static final Set<String> TIMES = Set.of("idle", "inactive", "seen-time", "active-time");
    // The grammar's absolute deadlines lie in these seconds, and no relative one does.
    private static final long FIRST_ABSOLUTE = 4_000_000_000L;
    private static final long LAST_ABSOLUTE = 5_000_000_000L;

    private final long millis;

    Clocks(long millis) {
        this.millis = millis;
    }

    Outcome align(Outcome outcome) {
        Resp theirs = outcome.expected();
        Resp ours = outcome.actual();
        return outcome.with(
                theirs,
                switch (outcome.command().name()) {
                    case "ttl", "httl", "expiretime", "hexpiretime", "object|idletime" -> deadlines(outcome, 1000);
                    case "pttl", "hpttl", "pexpiretime", "hpexpiretime" -> deadlines(outcome, 1);
                    case "xpending", "xinfo|consumers", "xinfo|stream" -> stream(theirs, ours);
                    default -> ours;
                });
    }

    private Resp deadlines(Outcome outcome, int unit) {
        boolean absolute = outcome.command().name().endsWith("expiretime");
        BinaryOperator<Resp> align = (theirs, ours) -> {
            long seconds = theirs.type() == ':' ? Long.parseLong(theirs.text()) / (1000 / unit) : 0;
            return absolute && seconds >= FIRST_ABSOLUTE && seconds < LAST_ABSOLUTE ? ours : near(theirs, ours, unit);
        };
        Resp theirs = outcome.expected();
        Resp ours = outcome.actual();
        return theirs.items().isEmpty()
                ? align.apply(theirs, ours)
                : ours.zip(theirs, i -> align.apply(theirs.item(i), ours.item(i)));
    }

    /** A time follows its name, or is the last but one item of a pending entry, before the count of deliveries. */
    private Resp stream(Resp theirs, Resp ours) {
        int size = theirs.items().size();
        boolean pending = (size == 3 || size == 4)
                && theirs.item(0).text().contains("-")
                && theirs.item(size - 1).type() == ':';
        return ours.zip(
                theirs,
                i -> (pending && i == size - 2)
                                || (i > 0 && TIMES.contains(theirs.item(i - 1).text()))
                        ? near(theirs.item(i), ours.item(i), 1)
                        : stream(theirs.item(i), ours.item(i)));
    }

    private Resp near(Resp theirs, Resp ours, int unit) {
        if (theirs.type() != ':' || ours.type() != ':') {
            return ours;
        }
        long expected = Long.parseLong(theirs.text());
        long actual = Long.parseLong(ours.text());
        return expected >= 0 && actual >= 0 && Math.abs(expected - actual) <= millis / unit + 1 ? theirs : ours;
    }
}
