package io.github.embeddedredis.differential;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What two empty servers are sent.
 *
 * @param settings the parameters that differ from {@link #DEFAULTS}
 */
record Sequence(int protocol, Map<String, String> settings, List<Step> steps) {
    static final Map<String, String> DEFAULTS = Map.ofEntries(
            Map.entry("notify-keyspace-events", ""),
            Map.entry("hash-max-listpack-entries", "512"),
            Map.entry("hash-max-listpack-value", "64"),
            Map.entry("set-max-intset-entries", "512"),
            Map.entry("set-max-listpack-entries", "128"),
            Map.entry("set-max-listpack-value", "64"),
            Map.entry("zset-max-listpack-entries", "128"),
            Map.entry("zset-max-listpack-value", "64"),
            Map.entry("list-max-listpack-size", "-2"),
            Map.entry("list-compress-depth", "0"),
            Map.entry("stream-node-max-entries", "100"),
            Map.entry("stream-node-max-bytes", "4096"),
            Map.entry("hll-sparse-max-bytes", "3000"));
    /** A limit that no value of the grammar reaches. */
    static final String UNREACHED = "100000";

    /** Whether no hash, set or sorted set becomes a table, so that their order is no matter of chance. */
    boolean staysPacked() {
        return settings.containsValue(UNREACHED);
    }

    /** Returns the steps, with each command that may block as a step of its own. */
    List<Step> played() {
        return steps.stream()
                .flatMap(step -> step.mayBlock()
                        ? step.commands().stream().map(command -> Step.plain(new Action(List.of(command), true)))
                        : Stream.of(step))
                .toList();
    }

    Sequence with(List<Step> others) {
        return new Sequence(protocol, settings, others);
    }
}
