package io.github.embeddedredis;

import io.github.embeddedredis.internal.persistence.StorageError;

/**
 * The server could not use its files: one is damaged, newer or in use by another server, or the last save failed. The
 * message names the file and the cause. A file that could not be loaded is left as it was.
 */
public final class PersistenceException extends EmbeddedRedisException {
    private static final long serialVersionUID = 1L;

    PersistenceException(StorageError error) {
        super(error.getMessage(), error.getCause());
    }
}
