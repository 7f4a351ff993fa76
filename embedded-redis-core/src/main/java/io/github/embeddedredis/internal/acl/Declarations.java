package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.Directive;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Words;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The users that a configuration declares, with {@code user} directives or an ACL file. */
public final class Declarations {
    private Declarations() {}

    /** Throws for all that is wrong with the directives, but for the names of commands, which extensions may yet add. */
    public static void check(Config config) {
        fromDirectives(config, new RuleParser(CommandTable.redis(), config, true));
    }

    static Map<String, Rules> read(Config config, @Nullable AclFile file, RuleParser parser) {
        Map<String, Rules> users = fromDirectives(config, parser);
        if (file == null) {
            return users;
        }
        if (!users.isEmpty()) {
            throw new ConfigError("aclfile", "users come from either 'aclfile' or 'user' directives, but not both");
        }
        try {
            return file.read(parser);
        } catch (CommandError error) {
            throw new ConfigError("aclfile", Text.fromWire(error.reply().substring("ERR ".length())));
        }
    }

    /** Returns the directive that declares a user as it is now. */
    static String line(User user) {
        return user.declaration().stream()
                .map(word -> word.matches("[!-~&&[^\"']]+") ? word : Words.quote(Slice.of(word)))
                .collect(Collectors.joining(" "));
    }

    private static Map<String, Rules> fromDirectives(Config config, RuleParser parser) {
        Map<String, Rules> users = new HashMap<>();
        for (Directive directive : config.directives()) {
            if (directive.name().equals(Directive.USER)) {
                users.put(directive.values().get(0), rules(directive, parser));
            }
        }
        return users;
    }

    private static Rules rules(Directive directive, RuleParser parser) {
        String name = directive.values().get(0);
        // Rules that were given without a name, or quoted together with it, may have put a password here.
        if (!RuleParser.isOneWord(name) || name.startsWith(">")) {
            throw directive.error("Error in user declaration: it must start with a name, without spaces");
        }
        Rules rules = parser.newRules();
        int applied = 0;
        try {
            for (String rule : RuleParser.group(
                    directive.values().subList(1, directive.values().size()))) {
                applied++;
                parser.apply(rules, rule);
            }
        } catch (RuleError error) {
            // A word that looks like no rule may be the rest of a password with a space in it.
            String rule = error.redactedRule();
            String where = rule.matches("(?s)[-+~%&].*") || applied == 0 ? "'" + rule + "'" : "rule " + applied;
            throw directive.error(
                    Text.fromWire("Error in user declaration '" + name + "', at " + where + ": " + error.reason()));
        }
        return rules;
    }
}
