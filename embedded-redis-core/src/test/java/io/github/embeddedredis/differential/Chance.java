package io.github.embeddedredis.differential;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Takes out of replies what two runs of Redis would not agree on either: the order of tables, and random picks. */
final class Chance {
    private Chance() {}

    /** @param ordered whether the collection that the command reads is known to keep an order */
    static Outcome remove(Outcome outcome, boolean ordered) {
        Command command = outcome.command();
        return switch (command.name()) {
            case "keys" -> outcome.map(reply -> reply.sorted(1));
            case "smembers", "sinter", "sunion", "sdiff", "hkeys", "hvals" ->
                ordered ? outcome : outcome.map(reply -> reply.sorted(1));
            case "hgetall" -> ordered ? outcome : outcome.map(reply -> reply.sorted(2));
            case "scan" -> scan(outcome, 1);
            case "sscan" -> ordered ? outcome : scan(outcome, 1);
            case "hscan", "zscan" ->
                ordered && !outcome.before().text().equals("skiplist")
                        ? outcome
                        : scan(outcome, command.has("NOVALUES") ? 1 : 2);
            case "randomkey", "srandmember", "spop" -> picks(outcome, 1, ordered);
            case "hrandfield", "zrandmember" -> picks(outcome, 2, ordered);
            case "sort", "sort_ro" ->
                !ordered && outcome.before().text().equals("set")
                        ? outcome.map(reply -> command.has("LIMIT") ? reply.mapLeaves(text -> "") : reply.sorted(1))
                        : outcome;
            default -> outcome;
        };
    }

    /** SORT looks its weights up in the order of a table, so each run of messages about them is sorted. */
    static List<String> ordered(List<String> messages) {
        List<String> ordered = new ArrayList<>(messages);
        int start = 0;
        for (int i = 0; i <= ordered.size(); i++) {
            if (i == ordered.size() || !ordered.get(i).contains("w:")) {
                Collections.sort(ordered.subList(start, i));
                start = i + 1;
            }
        }
        return ordered;
    }

    /** Only scans that came to their end in one call have seen the same elements. */
    private static Outcome scan(Outcome outcome, int width) {
        if (outcome.expected().items().size() != 2 || outcome.actual().items().size() != 2) {
            return outcome;
        }
        boolean whole = outcome.command().has("10000");
        return outcome.map(
                reply -> reply.with(whole ? List.of(reply.item(0), reply.item(1).sorted(width)) : List.of()));
    }

    /**
     * The command before has listed all that can be picked, in groups of that width. If our picks are among them, and
     * repeat only where they may, the shapes of the replies remain to be compared.
     */
    private static Outcome picks(Outcome outcome, int width, boolean ordered) {
        List<String> words = outcome.command().words();
        int pickWidth = words.size() > 3 ? 2 : 1;
        List<List<String>> picks = Resp.groups(outcome.actual().leaves(), pickWidth);
        Set<List<String>> all = Resp.groups(outcome.before().leaves(), width).stream()
                .map(group -> group.subList(0, Math.min(pickWidth, group.size())))
                .collect(Collectors.toSet());
        boolean mayRepeat = words.size() > 2 && words.get(2).startsWith("-");
        boolean possible =
                all.containsAll(picks) && (mayRepeat || Set.copyOf(picks).size() == picks.size());
        // All members at once come in their order.
        boolean fixed = ordered
                && !mayRepeat
                && picks.size() == all.size()
                && outcome.step().script().isEmpty();
        return possible && !fixed ? outcome.map(reply -> reply.mapLeaves(text -> "")) : outcome;
    }
}
