package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.internal.util.Text;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Why a server cannot use its files. The message is whole: it names the file and the cause. */
public final class StorageError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public StorageError(String message, @Nullable Throwable cause) {
        super(Text.oneLine(message), cause);
    }

    public static StorageError damaged(Path file, long offset, String cause) {
        return new StorageError("Cannot load " + file + ": at offset " + offset + ": " + cause, null);
    }
}
