/** Redis's RDB format, for files and {@code DUMP} payloads. It opens no file, and runs on the thread that owns the data. */
@NullMarked
package io.github.embeddedredis.internal.rdb;

import org.jspecify.annotations.NullMarked;
