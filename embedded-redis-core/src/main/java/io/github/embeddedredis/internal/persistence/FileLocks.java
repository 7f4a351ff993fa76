package io.github.embeddedredis.internal.persistence;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps other servers, in this JVM or another, from writing the same files. The system frees a dead process's locks. */
public final class FileLocks {
    /** Another server holds the lock. */
    public static final class Taken extends IOException {
        private static final long serialVersionUID = 1L;

        Taken(Path file) {
            super(file + " is in use by another server; give each server its own dir");
        }
    }

    private final Map<Path, List<Closeable>> held = new HashMap<>();

    /** Locks a file or folder, which need not exist, through {@code <name>.lock} beside it. */
    public void acquire(Path file) throws IOException {
        if (held.containsKey(file)) {
            return;
        }
        List<Closeable> undo = new ArrayList<>();
        held.put(file, undo);
        boolean locked = false;
        try {
            excludeThisJvm(file, undo);
            locked = excludeOthers(file.resolveSibling(file.getFileName() + ".lock"), undo);
        } catch (OverlappingFileLockException inThisJvm) {
            locked = false;
        } finally {
            if (!locked) {
                release(file);
            }
        }
        if (!locked) {
            throw new Taken(file);
        }
    }

    /**
     * On Unix, closing any descriptor of a file drops the process's lock on it, so a second server here must fail without
     * opening the lock file. The JVM refuses overlapping locks by itself, so a shared one on the folder does that.
     */
    private static void excludeThisJvm(Path file, List<Closeable> undo) {
        try {
            FileChannel folder = FileChannel.open(Objects.requireNonNull(file.getParent()), READ);
            undo.add(folder);
            folder.tryLock(
                    Integer.toUnsignedLong(String.valueOf(file.getFileName()).hashCode()), 1, true);
        } catch (IOException noFolderChannels) {
            // That is Windows, where a lock belongs to its descriptor.
        }
    }

    private static boolean excludeOthers(Path lockFile, List<Closeable> undo) throws IOException {
        FileChannel.open(lockFile, CREATE, WRITE).close();
        Object identity = identity(lockFile);
        FileChannel channel = FileChannel.open(lockFile, CREATE, WRITE);
        undo.add(channel);
        // An owner removes the file as it leaves, and a lock on a removed file would exclude nobody.
        if (channel.tryLock() == null || !Objects.equals(identity, identity(lockFile))) {
            return false;
        }
        undo.add(() -> Files.deleteIfExists(lockFile));
        return true;
    }

    private static @Nullable Object identity(Path file) throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }

    public void release(Path file) {
        List<Closeable> undo = Objects.requireNonNullElse(held.remove(file), List.of());
        for (int i = undo.size() - 1; i >= 0; i--) {
            try {
                undo.get(i).close();
            } catch (IOException readOnly) {
                // A lock file that stays behind excludes nobody.
            }
        }
    }

    void releaseAll() {
        List.copyOf(held.keySet()).forEach(this::release);
    }
}
