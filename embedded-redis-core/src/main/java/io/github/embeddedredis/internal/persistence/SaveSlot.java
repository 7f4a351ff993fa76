package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.TimeHandler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one save that may run in the background, be it of the RDB file, of the AOF's base or for replicas. A time event drives it. */
public final class SaveSlot {
    private final Storage storage;
    private final EventLoop loop;
    private @Nullable BackgroundSave current;
    private long event = -1;

    SaveSlot(Storage storage, EventLoop loop) {
        this.storage = storage;
        this.loop = loop;
    }

    public @Nullable BackgroundSave current() {
        return current;
    }

    /** Cuts the data now. The slot must be free. Unless the save is cancelled, its owner hears the failure, or null. */
    public BackgroundSave start(Path file, SnapshotFormat format, Consumer<@Nullable IOException> ended) {
        return start(() -> DiskWriter.start(file, format, storage.config()), format, ended);
    }

    /** Likewise, to something that is no file. */
    public BackgroundSave start(SaveOutput output, SnapshotFormat format, Consumer<@Nullable IOException> ended) {
        return start(() -> output, format, ended);
    }

    private BackgroundSave start(
            Supplier<SaveOutput> output, SnapshotFormat format, Consumer<@Nullable IOException> ended) {
        BackgroundSave save = new BackgroundSave(storage, output, format, true);
        current = save;
        TimeHandler driver = (unused, id, none) -> {
            long wait = save.step();
            if (wait >= 0) {
                return wait;
            }
            current = null;
            ended.accept(save.failure());
            return EventLoop.NO_MORE;
        };
        event = loop.createTimeEvent(0, driver, null, null);
        return save;
    }

    /** Writes the data as they are and holds the loop meanwhile, whether the slot is free or not. */
    public void writeNow(Path file, SnapshotFormat format) throws IOException {
        new BackgroundSave(storage, () -> DiskWriter.start(file, format, storage.config()), format, false).finish();
    }

    public void cancel() {
        if (current != null) {
            loop.deleteTimeEvent(event);
            current.cancel();
            current = null;
        }
    }
}
