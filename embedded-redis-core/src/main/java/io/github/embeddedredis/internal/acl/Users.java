package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A server's users. They outlive a stop. */
public final class Users {
    public static final String DEFAULT = "default";

    private final Map<String, User> byName = new TreeMap<>();
    private final User defaultUser = new User(DEFAULT);
    private final User inProcess = new User(DEFAULT);
    private final Config config;
    private final CommandTable table;
    private final Setting protectedMode;
    private String requirepass = "";
    private boolean declared;

    public Users(Config config, CommandTable table) {
        this.config = config;
        this.table = table;
        this.protectedMode = config.setting("protected-mode");
        byName.put(DEFAULT, defaultUser);
        followRequirepass();
    }

    /** Creates the users that the configuration declares. After the first start it does nothing, so that changes stay. */
    public void declare(Log log) {
        if (!declared && (!config.directives().isEmpty() || file() != null)) {
            Map<String, Rules> users = Declarations.read(config, file(), parser());
            if (file() == null) {
                users.forEach(this::set);
            } else {
                replaceAll(users);
            }
            if (!requirepass.isEmpty() && !defaultUser.rules().accept(Slice.of(requirepass))) {
                log.warning("requirepass is ignored, since the default user's rules come from "
                        + (file() == null ? "a 'user' directive" : "the ACL file"));
            }
        }
        declared = true;
    }

    /** If {@code requirepass} has changed, makes it the default user's only password. */
    public void followRequirepass() {
        String password = config.setting("requirepass").text();
        if (!password.equals(requirepass)) {
            requirepass = password;
            Rules rules = defaultUser.rules().copy();
            rules.forgetPasswords(password.isEmpty());
            if (!password.isEmpty()) {
                rules.passwords.add(Password.clear(Slice.of(password)));
            }
            defaultUser.setRules(rules);
        }
    }

    /** Returns the user as which a connection starts. */
    public User defaultUser() {
        return defaultUser;
    }

    /** Returns the user of the callers inside the JVM. It goes by the default user's name, but no rule reaches it. */
    public User inProcess() {
        return inProcess;
    }

    /** Whether a connection may act as the default user without authenticating. */
    public boolean isOpen() {
        return defaultUser.takesAnyPassword() && defaultUser.isEnabled();
    }

    public boolean defaultTakesAnyPassword() {
        return defaultUser.takesAnyPassword();
    }

    /** Protected mode keeps other machines out for as long as the default user has no password. */
    public boolean mayConnect(boolean fromThisMachine) {
        return fromThisMachine || !defaultUser.takesAnyPassword() || !protectedMode.isYes();
    }

    /** Returns the user, or null if it is unknown or off, or the password is not one of its own. */
    public @Nullable User authenticate(String name, Slice password) {
        User user = find(name);
        return user != null
                        && user.isEnabled()
                        && (user.takesAnyPassword() || user.rules().accept(password))
                ? user
                : null;
    }

    public @Nullable User find(String name) {
        return byName.get(name);
    }

    /** Returns the users in the order of their names. */
    public List<User> all() {
        return List.copyOf(byName.values());
    }

    /** Applies rules to a user, which is created if need be. If one of them is bad, nothing changes. */
    public void change(String name, List<String> words) {
        User user = find(name);
        RuleParser parser = parser();
        Rules rules = user == null ? parser.newRules() : user.rules().copy();
        for (String rule : RuleParser.group(words)) {
            parser.apply(rules, rule);
        }
        set(name, rules);
    }

    /** Removes a user other than the default one, and tells whether there was one. */
    public boolean remove(String name) {
        return !name.equals(DEFAULT) && byName.remove(name) != null;
    }

    /** Returns the ACL file, or null if there is none. */
    public @Nullable AclFile file() {
        return config.setting("aclfile").text().isEmpty() ? null : new AclFile(config);
    }

    /** Returns the lines for {@code CONFIG REWRITE}, which are none if the users have a file of their own. */
    public List<String> directives() {
        return file() == null ? all().stream().map(Declarations::line).toList() : List.of();
    }

    /** Replaces every user with those of the file, or throws and changes nothing. */
    public void load(AclFile file) {
        replaceAll(file.read(parser()));
    }

    private void replaceAll(Map<String, Rules> users) {
        defaultUser.setRules(Rules.everything());
        byName.keySet().removeIf(name -> !name.equals(DEFAULT) && !users.containsKey(name));
        users.forEach(this::set);
    }

    private void set(String name, Rules rules) {
        byName.computeIfAbsent(name, User::new).setRules(rules);
    }

    private RuleParser parser() {
        return new RuleParser(table, config, false);
    }
}
