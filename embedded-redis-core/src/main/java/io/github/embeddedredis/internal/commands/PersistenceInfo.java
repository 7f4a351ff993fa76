package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.persistence.BackgroundSave;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.RdbSaves;
import io.github.embeddedredis.internal.replication.MasterLink;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.util.Doubles;

/** The section Persistence of {@code INFO}. */
record PersistenceInfo(Persistence persistence, Replication replication, AofInfo aof) {
    void write(InfoText info) {
        RdbSaves rdb = persistence.rdb();
        BackgroundSave any = persistence.slot().current();
        BackgroundSave saving = replication.replicas().isSaving() ? any : rdb.running();
        MasterLink link = replication.link();
        Loading loading = persistence.loading();
        Loading last = persistence.lastLoad();
        info.field("loading", loading == null ? 0 : 1);
        info.field("async_loading", link != null && link.isLoading() ? 1 : 0);
        info.field("current_save_keys_processed", any == null ? 0 : any.keysDone());
        info.field("current_save_keys_total", any == null ? 0 : any.keysTotal());
        info.field("rdb_changes_since_last_save", rdb.unsavedChanges());
        info.field("rdb_bgsave_in_progress", saving == null ? 0 : 1);
        info.field("rdb_last_save_time", rdb.savedAtSeconds());
        info.field("rdb_last_bgsave_status", rdb.failure() == null ? "ok" : "err");
        info.field("rdb_last_bgsave_time_sec", rdb.lastSeconds());
        info.field("rdb_current_bgsave_time_sec", saving == null ? -1 : saving.seconds());
        info.field("rdb_saves", rdb.count());
        info.field("rdb_last_load_keys_expired", last == null ? 0 : last.keysExpired());
        info.field("rdb_last_load_keys_loaded", last == null ? 0 : last.keysLoaded());
        aof.write(info);
        if (loading != null) {
            info.field("loading_start_time", loading.startMillis() / 1000);
            info.field("loading_total_bytes", loading.totalBytes());
            info.field("loading_loaded_bytes", loading.loadedBytes());
            info.field("loading_loaded_perc", Doubles.formatFixed(loading.percent(), 2));
            info.field("loading_eta_seconds", loading.secondsLeft());
        }
    }
}
