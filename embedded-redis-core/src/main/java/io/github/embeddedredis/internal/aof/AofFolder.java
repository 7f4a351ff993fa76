package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.aof.Manifest.Part;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.persistence.FileLocks;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Text;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An AOF's files on the disk. A file counts only once the manifest names it, so replacing that makes every change whole. */
final class AofFolder {
    private final Path path;
    private final String name;
    private final Path manifestFile;
    private final Log log;
    private final FileLocks locks;
    private Manifest manifest = Manifest.EMPTY;
    // The highest number among files that were found without a manifest, which are never written over.
    private long highestStray;

    AofFolder(Config config, FileLocks locks, Log log) {
        this.path = Objects.requireNonNull(config.path("appenddirname")).toAbsolutePath();
        this.name = Text.fromWire(config.setting("appendfilename").text());
        this.manifestFile = path.resolve(name + ".manifest");
        this.locks = locks;
        this.log = log;
    }

    boolean exists() {
        return Files.exists(path);
    }

    void create() throws IOException {
        if (!Files.isDirectory(path)) {
            Files.createDirectory(path);
            SafeFiles.syncFolder(Objects.requireNonNull(path.getParent()));
        }
    }

    /** Creates the folder if need be, locks it and reads the manifest. A damaged one gives a {@link StorageError}. */
    void take() throws IOException {
        create();
        locks.acquire(manifestFile);
        if (Files.notExists(manifestFile)) {
            manifest = Manifest.EMPTY;
            findStrays();
        } else {
            manifest = Manifest.read(manifestFile);
        }
    }

    private void findStrays() throws IOException {
        Pattern part = Pattern.compile(Pattern.quote(name) + "\\.(\\d{1,18})\\.(base|incr)\\.(rdb|aof)");
        long known = highestStray;
        try (Stream<Path> files = Files.list(path)) {
            highestStray = files.map(file -> part.matcher(String.valueOf(file.getFileName())))
                    .filter(Matcher::matches)
                    .mapToLong(match -> Long.parseLong(match.group(1)))
                    .max()
                    .orElse(0);
        }
        if (highestStray > known) {
            log.warning(path + " has parts of an AOF but no manifest. They are neither loaded nor changed.");
        }
    }

    void release() {
        locks.release(manifestFile);
    }

    Manifest manifest() {
        return manifest;
    }

    Path path() {
        return path;
    }

    Path file(Part part) {
        return path.resolve(part.name());
    }

    long size(List<Part> parts) {
        return parts.stream().mapToLong(part -> file(part).toFile().length()).sum();
    }

    /** Returns the single file of a Redis before 7, if that holds the data. An upgrade may have got as far as the manifest. */
    @Nullable
    Path singleFile() {
        Path single = path.resolveSibling(name);
        boolean halfUpgraded =
                manifest.parts().equals(List.of(new Part(name, 1))) && Files.notExists(path.resolve(name));
        return Files.isRegularFile(single) && (manifest.parts().isEmpty() || halfUpgraded) ? single : null;
    }

    /** Makes the single file the base. */
    void upgrade(Path single) throws IOException {
        take();
        Part base = new Part(name, 1);
        save(new Manifest(base, List.of(), manifest.history()));
        SafeFiles.rename(single, file(base));
        log.notice("Successfully migrated an old-style AOF into the AOF directory");
    }

    Part nextBase(boolean asRdb) {
        Part base = manifest.base();
        return next(base == null ? 0 : base.sequence(), asRdb ? ".base.rdb" : ".base.aof");
    }

    Part nextIncrement() {
        return next(Manifest.lastSequence(manifest.increments()), ".incr.aof");
    }

    private Part next(long last, String suffix) {
        long sequence = Math.max(last, highestStray) + 1;
        while (manifest.names(name + "." + sequence + suffix)) {
            sequence++;
        }
        return new Part(name + "." + sequence + suffix, sequence);
    }

    /** Opens an increment. One that the manifest does not name yet starts empty. No interrupt closes such a file. */
    RandomAccessFile open(Part increment) throws IOException {
        if (!manifest.needs(increment.name())) {
            Files.deleteIfExists(file(increment));
            Files.createFile(file(increment));
            SafeFiles.copyPermissions(manifestFile, file(increment));
            SafeFiles.syncFolder(path);
        }
        return new RandomAccessFile(file(increment).toFile(), "rw");
    }

    void save(Manifest next) throws IOException {
        Path draft = path.resolve("temp-" + name + ".manifest");
        try {
            try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
                SafeFiles.copyPermissions(manifestFile, draft);
                out.write(next.bytes());
                out.getFD().sync();
            }
            try {
                SafeFiles.rename(draft, manifestFile);
            } finally {
                // It counts from the rename on, even if the folder's sync then fails.
                manifest = Files.notExists(draft) ? next : manifest;
            }
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Removes the file of a rewrite that came to nothing. */
    void discard(@Nullable Part part) {
        if (part != null && !manifest.needs(part.name())) {
            try {
                Files.deleteIfExists(file(part));
            } catch (IOException stays) {
                log.verbose("Cannot remove " + file(part) + ": " + SafeFiles.reason(stays));
            }
        }
    }

    /** Removes the history. A file stays open until the thread closes it, since that is when its blocks are freed. */
    void forgetHistory(DiskThread thread) {
        if (manifest.history().isEmpty()) {
            return;
        }
        try {
            for (Part part : manifest.history()) {
                if (!manifest.needs(part.name()) && Files.isRegularFile(file(part))) {
                    log.notice("Removing the history file " + part.name() + " in the background");
                    FileChannel held = FileChannel.open(file(part));
                    try {
                        Files.delete(file(part));
                    } finally {
                        thread.closeLater(held);
                    }
                }
            }
            save(new Manifest(manifest.base(), manifest.increments(), List.of()));
        } catch (IOException problem) {
            log.warning("Cannot remove the history in " + path + ": " + SafeFiles.reason(problem));
        }
    }
}
