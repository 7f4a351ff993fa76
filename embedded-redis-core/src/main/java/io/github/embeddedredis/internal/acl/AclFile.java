package io.github.embeddedredis.internal.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.TextFile;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The file that {@code aclfile} names: a line for each user, as {@code ACL LIST} prints it. */
public final class AclFile {
    private final Path path;
    private final String name;

    AclFile(Config config) {
        this.path = Objects.requireNonNull(config.path("aclfile"));
        this.name = config.setting("aclfile").text();
    }

    /** Returns the users, or throws an error with every fault of the file. That quotes no password. */
    Map<String, Rules> read(RuleParser parser) {
        Map<String, Rules> users = new HashMap<>();
        StringBuilder errors = new StringBuilder();
        List<String> lines = lines();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).trim();
            if (line.isEmpty()) {
                continue;
            }
            List<String> words = List.of(line.split(" ", -1));
            String place = name + ":" + (i + 1);
            Rules rules = parser.newRules();
            if (words.size() < 2 || !words.get(0).equals("user")) {
                errors.append(place).append(" should start with user keyword followed by the username. ");
            } else if (!RuleParser.isOneWord(words.get(1))) {
                // With tabs for spaces, the rest of the line and its password would pass for the name.
                String start = words.get(1).split("[\\s\\x00]", -1)[0];
                errors.append("'" + place + ": username '" + start + "' contains invalid characters. ");
            } else if (users.putIfAbsent(words.get(1), rules) != null) {
                errors.append("WARNING: Duplicate user '" + words.get(1) + "' found on line " + (i + 1) + ". ");
            } else {
                apply(parser, rules, words.subList(2, words.size()))
                        .forEach(error -> errors.append(place + ": " + error + ". "));
            }
        }
        if (!errors.isEmpty()) {
            throw CommandError.err(errors
                    + "WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
        }
        return users;
    }

    /** Returns an error for each unknown name, and for the first fault of another kind. */
    private static List<String> apply(RuleParser parser, Rules rules, List<String> words) {
        List<String> grouped;
        try {
            grouped = RuleParser.group(words);
        } catch (RuleError unmatched) {
            return List.of(unmatched.reason());
        }
        List<String> errors = new ArrayList<>();
        boolean malformed = false;
        for (String rule : grouped) {
            try {
                parser.apply(rules, rule.replaceAll("^\t+|\t+$", ""));
            } catch (RuleError error) {
                if (error.reason().equals(RuleError.UNKNOWN_NAME)) {
                    errors.add("Error in applying operation '" + error.redactedRule() + "': " + error.reason());
                } else if (!malformed) {
                    malformed = true;
                    errors.add(error.reason());
                }
            }
        }
        return errors;
    }

    private List<String> lines() {
        try {
            return TextFile.rawLines(Files.readAllBytes(path));
        } catch (IOException failure) {
            String cause = Text.toWire(SafeFiles.reason(failure));
            throw CommandError.err("Error loading ACLs, opening file '" + name + "': " + cause);
        }
    }

    /** Replaces the file in one step. */
    public void write(List<User> users) throws IOException {
        StringBuilder text = new StringBuilder();
        users.forEach(user -> text.append(String.join(" ", user.declaration())).append('\n'));
        SafeFiles.replace(path, text.toString().getBytes(ISO_8859_1));
    }
}
