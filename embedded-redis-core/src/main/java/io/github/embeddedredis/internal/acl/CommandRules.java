package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The rules of one selector that start with {@code +} or {@code -}. The latest one that covers a command decides. They
 * hold names, so they also cover the commands that are added later.
 */
public final class CommandRules {
    /** The categories, in Redis's order. */
    public static final List<String> CATEGORIES = Text.words(
            "keyspace read write set sortedset list hash string "
                    + "bitmap hyperloglog geo stream pubsub admin fast slow blocking dangerous connection transaction scripting");

    // From a lower-case "@category", "command", "command|subcommand" or "command|argument" to whether it is allowed.
    private final Map<String, Boolean> rules = new LinkedHashMap<>();
    private final Map<CommandSpec, Verdict> verdicts = new HashMap<>();
    private boolean allowedByDefault;

    /** What the rules say of one command: it is allowed, or only with one of these first arguments. */
    private record Verdict(boolean allowed, List<String> firstArguments) {}

    CommandRules() {}

    CommandRules copy() {
        CommandRules copy = new CommandRules();
        copy.rules.putAll(rules);
        copy.allowedByDefault = allowedByDefault;
        return copy;
    }

    void reset(boolean allowed) {
        rules.clear();
        allowedByDefault = allowed;
    }

    /** Adds a rule, and drops the earlier ones for the same thing or a part of it. */
    void add(String subject, boolean allowed) {
        rules.keySet().removeIf(earlier -> isWithin(earlier, subject));
        rules.put(subject, allowed);
    }

    boolean allowAll() {
        return allowedByDefault && !rules.containsValue(false);
    }

    /** The commands that need no authentication cannot be forbidden. */
    boolean allow(Access access) {
        if (!access.command().needsAuth()) {
            return true;
        }
        Verdict verdict = verdicts.computeIfAbsent(access.command(), this::judge);
        return verdict.allowed() || verdict.firstArguments().stream().anyMatch(access::startsWith);
    }

    private Verdict judge(CommandSpec command) {
        List<String> categories = command.categories();
        List<String> firstArguments = new ArrayList<>();
        boolean allowed = allowedByDefault;
        for (Map.Entry<String, Boolean> rule : rules.entrySet()) {
            String subject = rule.getKey();
            if (isWithin(command.name(), subject) || categories.contains(subject)) {
                allowed = rule.getValue();
                firstArguments.clear();
            } else if (rule.getValue() && !command.isContainer() && isWithin(subject, command.name())) {
                firstArguments.add(subject.substring(command.name().length() + 1));
            }
        }
        return new Verdict(allowed, firstArguments);
    }

    private static boolean isWithin(String part, String whole) {
        return part.equals(whole) || part.startsWith(whole + "|");
    }

    List<String> words() {
        List<String> words = new ArrayList<>();
        words.add(allowedByDefault ? "+@all" : "-@all");
        rules.forEach((subject, allowed) -> words.add((allowed ? "+" : "-") + subject));
        return words;
    }

    /** Also knows Redis 8's category for JSON, which is not in the list of 7.4. */
    public static boolean isCategory(String name, CommandTable table) {
        return CATEGORIES.contains(name) || (name.equals("json") && table.has("8.0"));
    }
}
