package io.github.embeddedredis.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.SafeFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Notes whose files were the master's last. The next run gives those to its first node, since another node's may be older,
 * and would replace the newer data on all.
 */
public final class MasterFiles {
    private final @Nullable Path note;
    private final int first;

    /** Reads the note, if the parameters name any files. */
    public MasterFiles(Config config) {
        Path rdb = config.namesFiles() ? config.path("dbfilename") : null;
        this.note = rdb == null ? null : rdb.resolveSibling(rdb.getFileName() + ".master");
        this.first = note == null ? 0 : read(note);
    }

    private static int read(Path note) {
        try {
            String text = Files.readString(note).strip();
            if (!text.matches("\\d{1,3}")) {
                throw new StorageError(note + " must hold the number of the node whose files are the master's", null);
            }
            return Integer.parseInt(text);
        } catch (NoSuchFileException none) {
            return 0;
        } catch (IOException failure) {
            throw new StorageError("Cannot read " + note + ": " + SafeFiles.reason(failure), failure);
        }
    }

    /** Returns the number in the names of a node's files. */
    public int filesOf(int node) {
        return node == 0 ? first : node == first ? 0 : node;
    }

    /** Notes a new master. */
    public void remember(int node) {
        if (note == null) {
            return;
        }
        try {
            SafeFiles.replace(note, (filesOf(node) + "\n").getBytes(UTF_8));
        } catch (IOException failure) {
            Log.system().warning("Cannot note the new master in " + note + ": " + SafeFiles.reason(failure));
        }
    }
}
