package io.github.embeddedredis.differential;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.command.Pin;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Which commands and options must be tried, and which a real Redis has accepted so far. */
final class Coverage {
    private static final Set<String> DATA_GROUPS = Set.of(
            "bitmap",
            "generic",
            "geo",
            "hash",
            "hyperloglog",
            "json",
            "list",
            "set",
            "sorted-set",
            "stream",
            "string",
            "transactions");
    /** The reasons why commands, or single options, are not sent. */
    static final Map<String, String> LEFT_OUT = Map.of(
            "migrate", "It needs a third server",
            "wait", "It needs replicas",
            "waitaof", "It needs an AOF",
            "memory|usage", "The structures differ",
            "object|freq", "It is sent, but fails without LFU, whose counters grow by chance",
            "pfselftest", "It reads no key, and takes seconds",
            "ssubscribe", "Its channels are no keys, and it would take the connection over",
            "sunsubscribe", "Likewise");

    private final Map<String, Set<String>> accepted = new HashMap<>();

    /** Returns the commands that read or change keys, less those that are left out. */
    static List<CommandSpec> dataCommands(String series) {
        Pin pin = new Pin(series);
        return CommandTable.redis().all().stream()
                .filter(spec -> DATA_GROUPS.contains(spec.group())
                        || !spec.keySpecs().isEmpty()
                        || spec.categories().contains("@keyspace"))
                // Redis 7 cannot tell what a command of Redis 8 should answer, and HELP is in our own words.
                .filter(spec -> pin.has(spec.since())
                        && !spec.isContainer()
                        && !spec.name().endsWith("|help"))
                .filter(spec -> !LEFT_OUT.containsKey(spec.name()))
                .toList();
    }

    void add(Transcript transcript) {
        for (Transcript.Turn turn : transcript.turns()) {
            for (Exchange exchange : turn.exchanges()) {
                if (!exchange.expected().startsWith("-") && !exchange.expected().equals("+QUEUED\r\n")) {
                    accept(exchange.request());
                }
            }
            // Against Redis 7.0, a stream's reader gets BLOCK only here.
            if (turn.step().isTransaction() && turn.step().script().isEmpty()) {
                for (Outcome outcome : Judge.outcomes(turn)) {
                    if (!outcome.expected().isError()
                            && !outcome.expected().text().equals("QUEUED")) {
                        accept(outcome.command());
                    }
                }
            }
        }
    }

    private void accept(Command command) {
        Set<String> words = accepted.computeIfAbsent(command.name(), name -> new HashSet<>());
        command.words().stream().filter(Coverage::mayBeOption).forEach(words::add);
    }

    private static boolean mayBeOption(String word) {
        return word.length() == 1 || (word.length() > 1 && Character.isUpperCase(word.charAt(1)));
    }

    /** Returns the commands, and the options in that Redis's own manual, that it has never accepted. */
    List<String> missing(String series, Wire redis) throws IOException {
        List<String> missing = new ArrayList<>();
        for (CommandSpec spec : dataCommands(series)) {
            Set<String> words = accepted.get(spec.name());
            if (words == null) {
                missing.add(spec.name());
                continue;
            }
            Pattern.compile("\\$5\r\ntoken\r\n\\$\\d+\r\n(.*)\r\n")
                    .matcher(redis.call("COMMAND", "DOCS", spec.name()))
                    .results()
                    .map(token -> token.group(1))
                    .filter(option -> !words.contains(option))
                    .forEach(option -> missing.add(spec.name() + " " + option));
        }
        return missing;
    }
}
