package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.aof.Rewrites;
import io.github.embeddedredis.internal.persistence.BackgroundSave;
import org.jspecify.annotations.Nullable;

/** The fields of {@code INFO} on the append-only file. A server that has never used one has none to ask. */
record AofInfo(@Nullable AppendOnlyFile aof) {
    long bufferBytes() {
        return aof == null ? 0 : aof.appender().pendingBytes();
    }

    long loopMicros() {
        return aof == null ? 0 : aof.appender().commitNanos() / 1000;
    }

    void write(InfoText info) {
        Rewrites rewrites = aof == null ? null : aof.rewrites();
        BackgroundSave running = rewrites == null ? null : rewrites.running();
        int scheduled = rewrites != null && rewrites.isScheduled() ? 1 : 0;
        long failures = rewrites == null ? 0 : rewrites.failures();
        info.field("aof_enabled", aof != null && aof.isEnabled() ? 1 : 0);
        info.field("aof_rewrite_in_progress", running == null ? 0 : 1);
        info.field("aof_rewrite_scheduled", scheduled);
        info.field("aof_last_rewrite_time_sec", rewrites == null ? -1 : rewrites.lastSeconds());
        info.field("aof_current_rewrite_time_sec", running == null ? -1 : running.seconds());
        info.field("aof_last_bgrewrite_status", rewrites != null && rewrites.hasLastFailed() ? "err" : "ok");
        info.field("aof_rewrites", rewrites == null ? 0 : rewrites.count());
        info.field("aof_rewrites_consecutive_failures", failures);
        info.field("aof_last_write_status", aof == null || aof.failure() == null ? "ok" : "err");
        if (aof != null && aof.isEnabled()) {
            info.field("aof_current_size", aof.rewrites().currentSize());
            info.field("aof_base_size", aof.rewrites().baseSize());
            info.field("aof_pending_rewrite", scheduled);
            info.field("aof_buffer_length", aof.appender().pendingBytes());
            info.field("aof_pending_bio_fsync", aof.appender().isSyncing() ? 1 : 0);
            info.field("aof_delayed_fsync", aof.appender().delayedSyncs());
        }
    }
}
