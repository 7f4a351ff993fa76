package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How a user logs in, and what it may do. A user's rules never change: a changed copy takes their place. */
public final class Rules {
    final List<Password> passwords = new ArrayList<>();
    // The first is the user's own, and the others are those in parentheses.
    final List<Selector> selectors = new ArrayList<>();
    boolean enabled;
    boolean anyPassword;
    boolean sanitizesPayloads = true;

    Rules(Selector root) {
        selectors.add(root);
    }

    static Rules everything() {
        Rules rules = new Rules(Selector.everything());
        rules.enabled = true;
        rules.anyPassword = true;
        return rules;
    }

    Rules copy() {
        Rules copy = new Rules(root().copy());
        copy.selectors.addAll(others());
        copy.passwords.addAll(passwords);
        copy.enabled = enabled;
        copy.anyPassword = anyPassword;
        copy.sanitizesPayloads = sanitizesPayloads;
        return copy;
    }

    void forgetPasswords(boolean takeAny) {
        passwords.clear();
        anyPassword = takeAny;
    }

    /** Tries every password, so that the time does not tell which one it was. */
    boolean accept(Slice text) {
        Password offered = Password.clear(text);
        boolean accepted = false;
        for (Password password : passwords) {
            accepted |= password.matches(offered);
        }
        return accepted;
    }

    boolean allowEverything() {
        for (Selector selector : selectors) {
            if (selector.allowsEverything()) {
                return true;
            }
        }
        return false;
    }

    /** Returns null if one selector allows the whole request, and otherwise the reason of the one that came furthest. */
    public @Nullable Denial check(Access access) {
        Denial furthest = null;
        for (Selector selector : selectors) {
            Denial denial = selector.check(access);
            if (denial == null) {
                return null;
            }
            furthest = furthest == null || denial.isFurtherThan(furthest) ? denial : furthest;
        }
        return furthest;
    }

    /** Whether the request is allowed together with reading any key, as a pattern of {@code SORT} may do. */
    public boolean allowWithAnyRead(Access access) {
        return selectors.stream().anyMatch(selector -> selector.readsAllKeys() && selector.check(access) == null);
    }

    public boolean allowChannel(Slice name, boolean isPattern) {
        return selectors.stream().anyMatch(selector -> selector.allowsChannel(name, isPattern));
    }

    /** Whether these still have every rule for channels that the earlier ones had. */
    public boolean keepChannelsOf(Rules earlier) {
        Set<String> now = channelRules();
        return now.contains(Selector.ALL_CHANNELS) || now.containsAll(earlier.channelRules());
    }

    private Set<String> channelRules() {
        Set<String> rules = new HashSet<>();
        selectors.forEach(selector -> rules.addAll(selector.channelRules()));
        return rules;
    }

    public List<String> flags() {
        List<String> flags = new ArrayList<>();
        flags.add(enabled ? "on" : "off");
        if (anyPassword) {
            flags.add("nopass");
        }
        flags.add(sanitizesPayloads ? "sanitize-payload" : "skip-sanitize-payload");
        return flags;
    }

    public List<String> passwordHashes() {
        return passwords.stream().map(Password::hash).toList();
    }

    public Selector root() {
        return selectors.get(0);
    }

    /** Returns the selectors besides the root. */
    public List<Selector> others() {
        return Collections.unmodifiableList(selectors.subList(1, selectors.size()));
    }

    /** Returns the rules that would make a new user the same as this one. */
    List<String> words() {
        List<String> words = flags();
        passwordHashes().forEach(hash -> words.add("#" + hash));
        words.addAll(root().words());
        for (Selector selector : others()) {
            words.add(selector.words().stream().map(Rules::quoted).collect(Collectors.joining(" ", "(", ")")));
        }
        return words;
    }

    /** Read again as it is, such a word would end its selector early, or open a quote. */
    private static String quoted(String word) {
        return word.endsWith(")") || word.contains("\"") || word.contains("'") ? Words.quote(Slice.of(word)) : word;
    }
}
