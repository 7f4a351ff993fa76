package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads the language of {@code ACL SETUSER}. Texts have one character for each byte. */
public final class RuleParser {
    private final CommandTable table;
    private final boolean allChannels;
    private final boolean trustsNames;

    /** With {@code trustsNames}, an unknown command is taken for one that an extension has yet to add. */
    RuleParser(CommandTable table, Config config, boolean trustsNames) {
        this.table = table;
        this.allChannels = config.setting("acl-pubsub-default").text().equals("allchannels");
        this.trustsNames = trustsNames;
    }

    /** Whether a name or pattern can stand in a line of the ACL file. */
    public static boolean isOneWord(String text) {
        return text.chars().noneMatch(c -> c == 0 || Text.isSpace(c));
    }

    /** Joins the words from an opening parenthesis to a closing one into one rule. */
    static List<String> group(List<String> words) {
        List<String> rules = new ArrayList<>();
        for (int first = 0, last; first < words.size(); first = last + 1) {
            last = first;
            while (words.get(first).startsWith("(") && !words.get(last).endsWith(")")) {
                if (++last == words.size()) {
                    throw new RuleError(RuleError.UNMATCHED, words.get(first));
                }
            }
            rules.add(String.join(" ", words.subList(first, last + 1)));
        }
        return rules;
    }

    /** Returns the rules of a new user, which is off and may do nothing. */
    Rules newRules() {
        return new Rules(new Selector(allChannels));
    }

    void apply(Rules rules, String rule) {
        try {
            switch (lower(rule)) {
                case "" -> {}
                case "on" -> rules.enabled = true;
                case "off" -> rules.enabled = false;
                case "nopass" -> rules.forgetPasswords(true);
                case "resetpass" -> rules.forgetPasswords(false);
                case "sanitize-payload" -> rules.sanitizesPayloads = true;
                case "skip-sanitize-payload" -> rules.sanitizesPayloads = false;
                case "clearselectors" ->
                    rules.selectors.subList(1, rules.selectors.size()).clear();
                case "reset" -> {
                    List.of("off", "resetpass", "sanitize-payload", "clearselectors")
                            .forEach(step -> apply(rules, step));
                    rules.selectors.set(0, new Selector(allChannels));
                }
                default -> applyPrefixed(rules, rule);
            }
        } catch (RuleError error) {
            throw new RuleError(error.reason(), rule);
        }
    }

    private void applyPrefixed(Rules rules, String rule) {
        String rest = rule.substring(1);
        switch (rule.charAt(0)) {
            case '>' -> addPassword(rules, Password.hashed(rest));
            case '#' -> addPassword(rules, Password.ofHash(rest));
            case '<' -> removePassword(rules, Password.hashed(rest));
            case '!' -> removePassword(rules, Password.ofHash(rest));
            case '(' -> rules.selectors.add(selector(rule));
            default -> permit(rules.root(), rule);
        }
    }

    private static void addPassword(Rules rules, Password password) {
        if (rules.passwords.stream().noneMatch(password::matches)) {
            rules.passwords.add(password);
        }
        rules.anyPassword = false;
    }

    private static void removePassword(Rules rules, Password password) {
        if (!rules.passwords.removeIf(password::matches)) {
            throw new RuleError("The password you are trying to remove from the user does not exist");
        }
    }

    private Selector selector(String rule) {
        List<Slice> words = rule.endsWith(")") ? Words.split(Slice.of(rule.substring(1, rule.length() - 1))) : null;
        if (words == null) {
            throw RuleError.syntax();
        }
        Selector selector = new Selector(allChannels);
        words.forEach(word -> permit(selector, word.toString()));
        return selector;
    }

    private void permit(Selector selector, String rule) {
        switch (lower(rule)) {
            case "allkeys", "~*" -> selector.resetKeys(true);
            case "resetkeys" -> selector.resetKeys(false);
            case "allchannels", "&*" -> selector.resetChannels(true);
            case "resetchannels" -> selector.resetChannels(false);
            case "allcommands", "+@all" -> selector.commands.reset(true);
            case "nocommands", "-@all" -> selector.commands.reset(false);
            case "" -> throw RuleError.syntax();
            default -> {
                switch (rule.charAt(0)) {
                    case '~', '%' -> permitKeys(selector, rule);
                    case '&' -> permitChannels(selector, rule.substring(1));
                    case '+' -> selector.commands.add(allowed(lower(rule.substring(1))), true);
                    case '-' -> selector.commands.add(known(lower(rule.substring(1))), false);
                    default -> throw RuleError.syntax();
                }
            }
        }
    }

    private static void permitKeys(Selector selector, String rule) {
        if (selector.hasAllKeys()) {
            throw afterStar("keys", "patterns");
        }
        int tilde = rule.indexOf('~');
        String uses = tilde == 0 ? "rw" : lower(rule.substring(1, tilde < 0 ? rule.length() : tilde));
        if (!Set.of("r", "w", "rw", "wr").contains(uses)) {
            throw RuleError.syntax();
        }
        selector.addKeys(
                oneWord(tilde < 0 ? "" : rule.substring(tilde + 1)),
                new Selector.Use(uses.contains("r"), uses.contains("w")));
    }

    private static void permitChannels(Selector selector, String pattern) {
        if (selector.hasAllChannels()) {
            throw afterStar("channels", "channels");
        }
        selector.addChannels(oneWord(pattern));
    }

    private static RuleError afterStar(String kind, String list) {
        return new RuleError("Adding a pattern after the * pattern (or the 'all" + kind + "' flag) is not valid and "
                + "does not have any effect. Try 'reset" + kind + "' to start with an empty list of " + list);
    }

    /** Unlike a rule that forbids, one that allows may name the first argument of a command without subcommands. */
    private String allowed(String subject) {
        int bar = subject.lastIndexOf('|');
        if (bar < 0 || subject.startsWith("@")) {
            return known(subject);
        }
        String command = known(subject.substring(0, bar));
        if (command.contains("|")) {
            throw new RuleError("Allowing first-arg of a subcommand is not supported");
        }
        if (bar == subject.length() - 1) {
            throw RuleError.syntax();
        }
        CommandSpec spec = table.findOriginal(Slice.of(command));
        return spec != null && spec.isContainer() ? known(subject) : oneWord(subject);
    }

    private String known(String subject) {
        boolean known = subject.startsWith("@")
                ? CommandRules.isCategory(subject.substring(1), table)
                : table.findOriginal(Slice.of(subject)) != null || (trustsNames && subject.matches("[\\w.-]+"));

        if (!known) {
            throw new RuleError(RuleError.UNKNOWN_NAME);
        }
        return subject;
    }

    private static String oneWord(String text) {
        if (!isOneWord(text)) {
            throw RuleError.syntax();
        }
        return text;
    }

    private static String lower(String text) {
        return Slice.of(text).keyword();
    }
}
