package io.github.embeddedredis.spring.internal;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/**
 * Hides from {@code @ConfigurationProperties} beans whatever would lead a client past the host and port. A property
 * source cannot do that: it can replace a value, but not make it absent.
 */
final class ClientPropertyMask extends AbstractBindHandler {

    private static final List<ConfigurationPropertyName> MASKED = Stream.of(
                    ClientProperties.URL,
                    ClientProperties.SSL,
                    ClientProperties.SENTINEL,
                    ClientProperties.CLUSTER,
                    ClientProperties.MASTER_REPLICA,
                    ClientProperties.READ_FROM,
                    ClientProperties.REDISSON_CONFIG,
                    ClientProperties.REDISSON_FILE)
            .map(ConfigurationPropertyName::of)
            .toList();

    private static final ConfigurationPropertyName USERNAME = ConfigurationPropertyName.of(ClientProperties.USERNAME);
    private static final ConfigurationPropertyName PASSWORD = ConfigurationPropertyName.of(ClientProperties.PASSWORD);

    private final Supplier<Login> login;

    ClientPropertyMask(BindHandler parent, Supplier<Login> login) {
        super(parent);
        this.login = login;
    }

    @Override
    public <T> @Nullable Bindable<T> onStart(ConfigurationPropertyName name, Bindable<T> target, BindContext context) {
        boolean masked = MASKED.stream().anyMatch(mask -> mask.equals(name) || mask.isAncestorOf(name));
        return masked ? null : super.onStart(name, target, context);
    }

    @Override
    public @Nullable Object onSuccess(
            ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
        if (USERNAME.equals(name)) {
            return login.get().username();
        }
        // From the login itself: an empty password must be absent, and a "${" in one is not a placeholder.
        return PASSWORD.equals(name) ? login.get().password() : super.onSuccess(name, target, context, result);
    }
}
