package io.github.embeddedredis.internal.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Slice;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** The one user, {@code default}, whose password is {@code requirepass}. */
public final class DefaultUser {
    public static final String NAME = "default";

    private final User user = new User(NAME);
    private final Setting password;

    private final Setting protectedMode;

    public DefaultUser(Config config) {
        protectedMode = config.setting("protected-mode");
        password = config.setting("requirepass");
    }

    public User user() {
        return user;
    }

    /** Returns the user of that name, or null if there is none. */
    public @Nullable User find(String name) {
        return name.equals(NAME) ? user : null;
    }

    public boolean hasPassword() {
        return !password.text().isEmpty();
    }

    /** Protected mode keeps other machines out for as long as there is no password. */
    public boolean mayConnect(boolean fromThisMachine) {
        return fromThisMachine || hasPassword() || !protectedMode.isYes();
    }

    /** The time that this takes depends on the length of what was offered, and not on the password. */
    public boolean accepts(Slice user, Slice offered) {
        return user.toString().equals(NAME)
                && (!hasPassword()
                        || MessageDigest.isEqual(
                                offered.toBytes(), password.text().getBytes(ISO_8859_1)));
    }
}
