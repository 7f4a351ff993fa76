package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.RdbSaves;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The commands on the RDB file. */
final class SaveCommands implements Family {
    private final ServerControl server;

    SaveCommands(ServerControl server) {
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "save" -> this::save;
            case "bgsave" -> this::bgsave;
            case "lastsave" ->
                call -> call.reply().integer(server.persistence().rdb().savedAtSeconds());
            default -> null;
        };
    }

    private RdbSaves idle() {
        RdbSaves rdb = server.persistence().rdb();
        if (rdb.running() != null) {
            throw CommandError.err("Background save already in progress");
        }
        return rdb;
    }

    /** SAVE. Redis gives no reason for a failure either. */
    private void save(Call call) {
        if (!idle().save()) {
            throw new CommandError("ERR");
        }
        call.reply().ok();
    }

    /** BGSAVE [SCHEDULE]. Inside a transaction it waits, so that the file does not hold half of that. */
    private void bgsave(Call call) {
        if (call.argc() > 2 || (call.argc() == 2 && !call.arg(1).is("schedule"))) {
            throw CommandError.syntax();
        }
        RdbSaves rdb = idle();
        boolean taken = server.persistence().slot().current() != null;
        if (!call.canBlock() || (taken && call.argc() == 2)) {
            rdb.schedule();
            call.reply().status("Background saving scheduled");
        } else if (taken) {
            throw CommandError.err("Another child process is active (AOF?): can't BGSAVE right now. "
                    + "Use BGSAVE SCHEDULE in order to schedule a BGSAVE whenever possible.");
        } else if (rdb.start()) {
            call.reply().status("Background saving started");
        } else {
            throw new CommandError("ERR");
        }
    }

    /** DEBUG RELOAD [NOFLUSH] [NOSAVE] */
    static void reload(Call call, Persistence persistence) {
        List<String> options = call.args(2).stream().map(Slice::keyword).toList();
        if (!List.of("merge", "noflush", "nosave").containsAll(options)) {
            throw CommandError.err("DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.");
        }
        call.refuseIfLoading();
        if (!options.contains("nosave") && !persistence.rdb().save()) {
            throw new CommandError("ERR");
        }
        try {
            persistence.reload(!options.contains("noflush"), options.contains("merge"));
        } catch (StorageError | Loading.Stopped failure) {
            persistence
                    .storage()
                    .log()
                    .warning(Objects.requireNonNullElse(failure.getMessage(), "The load was stopped"));
            throw CommandError.err("Error trying to load the RDB dump, check server logs.");
        }
        persistence.storage().log().notice("DB reloaded by DEBUG RELOAD");
        call.reply().ok();
    }
}
