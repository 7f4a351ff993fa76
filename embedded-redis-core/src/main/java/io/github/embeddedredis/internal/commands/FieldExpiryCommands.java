package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.struct.Entropy;
import org.jspecify.annotations.Nullable;

final class FieldExpiryCommands implements Family {
    FieldExpiryCommands(Config config, Entropy entropy) {}

    @Override
    public @Nullable Handler link(String name) {
        return null;
    }
}
