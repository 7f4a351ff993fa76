package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Commands, keys and channels that may be used together. */
public final class Selector {
    static final String ALL_CHANNELS = "&*";

    /** Which uses of a key a pattern allows, or a command makes. */
    record Use(boolean read, boolean write) {
        boolean covers(Use other) {
            return (read || !other.read) && (write || !other.write);
        }

        Use plus(Use other) {
            return new Use(read || other.read, write || other.write);
        }
    }

    final CommandRules commands;
    private final Map<Slice, Use> keys = new LinkedHashMap<>();
    private final Set<Slice> channels = new LinkedHashSet<>();
    private boolean allKeys;
    private boolean allChannels;

    Selector(boolean allChannels) {
        this(new CommandRules(), allChannels);
    }

    private Selector(CommandRules commands, boolean allChannels) {
        this.commands = commands;
        this.allChannels = allChannels;
    }

    static Selector everything() {
        Selector selector = new Selector(true);
        selector.commands.reset(true);
        selector.resetKeys(true);
        return selector;
    }

    Selector copy() {
        Selector copy = new Selector(commands.copy(), allChannels);
        copy.keys.putAll(keys);
        copy.channels.addAll(channels);
        copy.allKeys = allKeys;
        return copy;
    }

    void resetKeys(boolean all) {
        keys.clear();
        allKeys = all;
    }

    void resetChannels(boolean all) {
        channels.clear();
        allChannels = all;
    }

    boolean hasAllKeys() {
        return allKeys;
    }

    boolean hasAllChannels() {
        return allChannels;
    }

    void addKeys(String pattern, Use use) {
        keys.merge(Slice.of(pattern), use, Use::plus);
    }

    void addChannels(String pattern) {
        channels.add(Slice.of(pattern));
    }

    boolean allowsEverything() {
        return allKeys && allChannels && commands.allowAll();
    }

    boolean readsAllKeys() {
        Use use = keys.get(Slice.of("*"));
        return allKeys || (use != null && use.read());
    }

    @Nullable
    Denial check(Access access) {
        if (!commands.allow(access)) {
            return new Denial(Denial.Reason.COMMAND, 0, access.command().name());
        }
        if (!allKeys) {
            for (CommandKeys.Key key : access.keys()) {
                if (!allowsKey(access.argument(key.position()), Access.use(key))) {
                    return access.denied(Denial.Reason.KEY, key.position());
                }
            }
        }
        if (!allChannels) {
            for (int position = 1, last = access.lastChannel(); position <= last; position++) {
                if (!allowsChannel(access.argument(position), access.channelsArePatterns())) {
                    return access.denied(Denial.Reason.CHANNEL, position);
                }
            }
        }
        return null;
    }

    private boolean allowsKey(Slice key, Use use) {
        for (Map.Entry<Slice, Use> rule : keys.entrySet()) {
            if (rule.getValue().covers(use) && Glob.matches(rule.getKey(), key)) {
                return true;
            }
        }
        return false;
    }

    /** A pattern may be subscribed to only if a rule spells it out. */
    boolean allowsChannel(Slice name, boolean isPattern) {
        return allChannels
                || (isPattern
                        ? channels.contains(name)
                        : channels.stream().anyMatch(pattern -> Glob.matches(pattern, name)));
    }

    public List<String> commandRules() {
        return commands.words();
    }

    public List<String> keyRules() {
        List<String> rules = new ArrayList<>();
        keys.forEach((pattern, use) -> rules.add((use.read() ? use.write() ? "~" : "%R~" : "%W~") + pattern));
        return allKeys ? List.of("~*") : rules;
    }

    public List<String> channelRules() {
        return allChannels
                ? List.of(ALL_CHANNELS)
                : channels.stream().map(pattern -> "&" + pattern).toList();
    }

    List<String> words() {
        List<String> words = new ArrayList<>(keyRules());
        if (!allChannels) {
            words.add("resetchannels");
        }
        words.addAll(channelRules());
        words.addAll(commandRules());
        return words;
    }
}
