package io.github.embeddedredis.internal.acl;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who a client acts as. The object stays the same while its rules change, so its clients see a change at once. */
public final class User {
    private final String name;
    // Null while the user may do everything without a password, so that a plain start loads none of the rules' classes.
    private @Nullable Rules rules;
    private boolean unrestricted = true;

    User(String name) {
        this.name = name;
    }

    /** Returns its name, with one character for each byte. */
    public String name() {
        return name;
    }

    /** Whether it may run every command on every key and channel, so that nothing has to be checked. */
    public boolean isUnrestricted() {
        return unrestricted;
    }

    public Rules rules() {
        if (rules == null) {
            rules = Rules.everything();
        }
        return rules;
    }

    void setRules(Rules changed) {
        rules = changed;
        unrestricted = changed.allowEverything();
    }

    boolean isEnabled() {
        return rules == null || rules.enabled;
    }

    boolean takesAnyPassword() {
        return rules == null || rules.anyPassword;
    }

    /** Returns the words of its line in an ACL file or in {@code redis.conf}. A selector is one word. */
    public List<String> declaration() {
        List<String> words = new ArrayList<>(List.of("user", name));
        words.addAll(rules().words());
        return words;
    }
}
