package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The commands on the append-only file. */
final class AofCommands implements Family {
    private final ServerControl server;

    AofCommands(ServerControl server) {
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return name.equals("bgrewriteaof") ? this::bgrewriteaof : null;
    }

    /** BGREWRITEAOF */
    private void bgrewriteaof(Call call) {
        boolean started = server.aof().requestRewrite();
        call.reply().status("Background append only file rewriting " + (started ? "started" : "scheduled"));
    }

    /** DEBUG LOADAOF */
    static void load(Call call, ServerControl server) {
        call.refuseIfLoading();
        try {
            server.aof().reload();
        } catch (StorageError | ConfigError | Loading.Stopped failure) {
            server.log().warning(Objects.requireNonNullElse(failure.getMessage(), "The load was stopped"));
            throw CommandError.err("Error trying to load the AOF files, check server logs.");
        }
        server.log().notice("Append Only File loaded by DEBUG LOADAOF");
        call.reply().ok();
    }
}
