package io.github.embeddedredis.internal.persistence;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The append-only file, as {@link Persistence} needs it. Every method runs on the loop. */
public interface Journal {
    /**
     * At the first start, and only with {@code appendonly} on: loads its files, or throws a {@link StorageError}. If it has
     * none it returns false, and the RDB file is loaded instead.
     */
    boolean load(Loading loading);

    /**
     * At each start with {@code appendonly} on, before any client's write.
     *
     * @param inStep whether its files hold the present data; if not, it must write a new base
     */
    void open(boolean inStep);

    /** After {@code CONFIG SET}. It may throw a {@code ConfigError}. */
    void configChanged(Set<String> names);

    /** In each run of cron. */
    void cron();

    /** After the data were replaced outside any command, as by a reset or a restored snapshot. */
    void dataReplaced();

    /** Returns why it cannot write, or null. After a change of that, it calls {@link Persistence#diskChanged}. */
    @Nullable
    String failure();

    /** Whether it was turned on, and its first base is still being written in the background. */
    boolean isStarting();

    /** Puts all that it has on the disk. It returns false if it cannot. */
    boolean prepareToStop();

    /** Gives up its files and its thread. */
    void close();
}
