package io.github.embeddedredis.internal.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.exec.Replay;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Text;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One load of an AOF's files. It changes none of them, except that it cuts a torn end off the last. */
final class AofLoader {
    private static final byte[] RDB_MARK = "REDIS".getBytes(ISO_8859_1);
    private static final String TORN = "Unexpected end of file reading the append only file";
    // A command may fail on other data than it first met, as after redis.set_repl. These failures lose what it held.
    private static final List<String> FATAL_ERRORS = List.of(
            "OOM",
            "ERR internal error",
            "ERR syntax error",
            "ERR DB index is out of range",
            "ERR string exceeds maximum");

    private final Storage storage;
    private final Loading loading;
    private final Replay replay;
    private boolean warned;

    /** A command, with where it begins in its file. */
    private record Placed(long offset, CommandSpec command, Request request) {}

    AofLoader(Storage storage, Loading loading, Replay replay) {
        this.storage = storage;
        this.loading = loading;
        this.replay = replay;
    }

    /** Loads the files in their order, or throws a {@link StorageError}. */
    void load(List<Path> files) {
        files.forEach(file -> loading.expect(file.toFile().length()));
        replay.during(() -> {
            for (int i = 0; i < files.size(); i++) {
                Path file = files.get(i);
                try {
                    load(file, i == files.size() - 1);
                } catch (IOException problem) {
                    throw new StorageError("Cannot load " + file + " : " + SafeFiles.reason(problem), problem);
                }
            }
        });
        if (!files.isEmpty()) {
            storage.log()
                    .notice("DB loaded from append only file: " + Doubles.formatFixed(loading.seconds(), 3)
                            + " seconds");
        }
    }

    private void load(Path file, boolean isLast) throws IOException {
        long start = 0;
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            in.mark(RDB_MARK.length);
            if (Arrays.equals(in.readNBytes(RDB_MARK.length), RDB_MARK)) {
                in.reset();
                start = loading.loadRdb(file, in, true).offset();
            }
        }
        replay.select(storage.keyspace().database(0));
        long whole;
        try (CommandReader reader = new CommandReader(file, start)) {
            whole = runAll(file, reader);
        }
        if (whole < Files.size(file)) {
            cutOff(file, whole, isLast);
        }
    }

    /** Returns the offset after the last command that is whole, and not in a transaction without an end. */
    private long runAll(Path file, CommandReader reader) throws IOException {
        long whole = reader.offset();
        List<Placed> transaction = null;
        while (!reader.isAtEnd()) {
            long offset = reader.offset();
            try {
                Request request = reader.next();
                if (request != null) {
                    transaction = take(file, new Placed(offset, find(file, offset, request), request), transaction);
                }
            } catch (EOFException torn) {
                break;
            } catch (OutOfMemoryError exhausted) {
                throw StorageError.damaged(file, offset, "the data do not fit in the heap");
            }
            whole = transaction == null ? reader.offset() : whole;
            loading.advance(reader.offset() - offset);
        }
        return whole;
    }

    private CommandSpec find(Path file, long offset, Request request) {
        CommandSpec command = replay.find(request);
        if (command == null) {
            String name = Text.fromWire(Text.quoted(request.get(0), 64));
            throw StorageError.damaged(file, offset, "Unknown command '" + name + "' reading the append only file");
        }
        if (!command.acceptsCount(request.count())) {
            throw misplaced(file, offset, command, "has the wrong number of arguments");
        }
        if (command.flags().contains("admin") && !command.isWrite()) {
            throw misplaced(file, offset, command, "does not belong in such a file");
        }
        return command;
    }

    /** Runs or queues a command, and returns the transaction that is open after it. */
    private @Nullable List<Placed> take(Path file, Placed next, @Nullable List<Placed> transaction) {
        String name = next.command().name();
        if (name.equals("multi") && transaction == null) {
            return new ArrayList<>();
        } else if (name.equals("exec") && transaction != null) {
            transaction.forEach(queued -> run(file, queued));
            return null;
        } else if (next.command().group().equals("transactions")) {
            throw misplaced(file, next.offset(), next.command(), "is out of place");
        } else if (transaction != null) {
            transaction.add(next);
        } else {
            run(file, next);
        }
        return transaction;
    }

    private void run(Path file, Placed next) {
        String error = replay.run(next.command(), next.request());
        if (error == null) {
            return;
        }
        String name = next.command().name();
        String cause = "'" + name + "' failed: " + Text.fromWire(error);
        if (name.equals("select")
                || name.equals("function|load")
                || FATAL_ERRORS.stream().anyMatch(error::startsWith)) {
            throw StorageError.damaged(file, next.offset(), cause);
        }
        if (!warned) {
            warned = true;
            storage.log()
                    .warning("Loading " + file + ": at offset " + next.offset() + ", " + cause
                            + ". Later failures are not logged.");
        }
    }

    private static StorageError misplaced(Path file, long offset, CommandSpec command, String problem) {
        return StorageError.damaged(file, offset, CommandReader.BAD_FORMAT + "'" + command.name() + "' " + problem);
    }

    private void cutOff(Path file, long whole, boolean isLast) throws IOException {
        if (!isLast) {
            throw StorageError.damaged(file, whole, TORN + ", and this is not its last part");
        }
        if (!storage.config().setting("aof-load-truncated").isYes()) {
            throw StorageError.damaged(
                    file,
                    whole,
                    TORN + ". With aof-load-truncated yes, the unfinished command or transaction is dropped.");
        }
        storage.log()
                .warning("!!! Warning: short read while loading the AOF file " + file + "!!! Its last "
                        + (Files.size(file) - whole) + " bytes, from offset " + whole
                        + ", are an unfinished command or transaction, and are dropped.");
        try (RandomAccessFile torn = new RandomAccessFile(file.toFile(), "rw")) {
            torn.setLength(whole);
            torn.getFD().sync();
        }
        storage.log().warning("AOF " + file.getFileName() + " loaded anyway because aof-load-truncated is enabled");
    }
}
