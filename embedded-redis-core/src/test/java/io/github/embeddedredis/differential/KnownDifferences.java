package io.github.embeddedredis.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Takes out of replies what docs/compatibility.md and docs/persistence.md list as different, and no more. */
final class KnownDifferences {
    private KnownDifferences() {}

    static Outcome remove(Outcome outcome, Sequence sequence) {
        return switch (outcome.command().name()) {
            case "xinfo|stream" -> outcome.map(reply -> reply.without("radix-tree-nodes"));
            case "dump" ->
                outcome.before().text().matches("string|zset") ? outcome : outcome.map(KnownDifferences::encoding);
            case "zrange" ->
                outcome.command().has("distances") ? outcome.withLeaves(KnownDifferences::isSameDistance) : outcome;
            case "object|encoding" -> isPackedLater(outcome, sequence) ? outcome.excused() : outcome;
            case "expiretime" ->
                outcome.expected().text().equals("-9223372036854775")
                                && outcome.actual().text().equals("9223372036854776")
                        ? outcome.excused()
                        : outcome;
            default -> outcome;
        };
    }

    /** Redis does not wake a client when a result replaces a key of another type, so such a key is deleted first. */
    static List<Command> withFreeTargets(List<Command> commands, Set<String> awaited) {
        List<Command> all = new ArrayList<>();
        for (Command command : commands) {
            List<String> words = command.words();
            for (int i = 1;
                    i < words.size() && command.isOneOf("sort zunionstore zinterstore zdiffstore zrangestore");
                    i++) {
                if (words.get(i - 1).toUpperCase(Locale.ROOT).endsWith("STORE") && awaited.contains(words.get(i))) {
                    all.add(Command.of("DEL", words.get(i)));
                }
            }
            all.add(command);
        }
        return all;
    }

    private static boolean isPackedLater(Outcome outcome, Sequence sequence) {
        return (outcome.expected().text() + outcome.actual().text()).matches("quicklistlistpack|listpackquicklist")
                && sequence.steps().stream()
                        .flatMap(step -> step.commands().stream())
                        .anyMatch(command -> command.isOneOf("lset linsert"));
    }

    /** The bytes of the other types depend on chance, history or the clock. Copies through DUMP check their content. */
    private static Resp encoding(Resp dump) {
        return dump.mapLeaves(bytes -> bytes.substring(0, 1));
    }

    private static boolean isSameDistance(String theirs, String ours) {
        return Math.abs(Double.parseDouble(theirs) - Double.parseDouble(ours)) <= 1e-13 * Double.parseDouble(theirs);
    }
}
