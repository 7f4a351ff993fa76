package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * How the application's clients log in. They keep their own user and password if the embedded server has that user, so
 * that its rules are put to the test. Otherwise they are the default user, for which the name is null.
 */
record Login(@Nullable String username, @Nullable String password) {

    static final Login DEFAULT_USER = new Login(null, null);

    private static final Pattern URL_CREDENTIALS = Pattern.compile("rediss?://([^:@/]+):(.*)@[^@]*");

    static Login of(ConfigurableEnvironment environment, EmbeddedRedis redis) {
        Login own = written(Binder.get(ServerSettings.asWritten(environment)));
        String name = Objects.requireNonNullElse(own.username, "");
        boolean known = !name.isEmpty()
                && !name.equals("default")
                && redis.isRunning()
                && !redis.call("ACL", "GETUSER", name).isNull();
        return (known ? own : DEFAULT_USER).current(redis);
    }

    /** Returns the Sentinels' password, if there are any and they have one. They know no other user than the default one. */
    static @Nullable String forSentinels(EmbeddedRedis redis) {
        return Nodes.sentinels(redis).stream()
                .findFirst()
                .flatMap(EmbeddedRedis::password)
                .orElse(null);
    }

    /** The default user's password is whatever the server asks for now. */
    Login current(EmbeddedRedis redis) {
        return username == null ? new Login(null, redis.password().orElse(null)) : this;
    }

    /** As in Boot, a URL wins over the other properties. */
    private static Login written(Binder binder) {
        if (!ClientProperties.isSet(binder, ClientProperties.URL)) {
            return new Login(
                    binder.bind(ClientProperties.USERNAME, String.class).orElse(null),
                    binder.bind(ClientProperties.PASSWORD, String.class).orElse(null));
        }
        Matcher url = URL_CREDENTIALS.matcher(
                binder.bind(ClientProperties.URL, String.class).get());
        return url.matches() ? new Login(decode(url.group(1)), decode(url.group(2))) : DEFAULT_USER;
    }

    /** A plus is itself in this part of a URL, and so is a percent sign that starts no escape. */
    private static String decode(String text) {
        return URLDecoder.decode(
                text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
    }

    @Override
    public String toString() {
        return "Login";
    }
}
