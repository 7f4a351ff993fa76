/**
 * The append-only file: its manifest and parts, appending, rewriting and loading. All runs on the loop, but for what is
 * handed to a {@code DiskThread}.
 */
@NullMarked
package io.github.embeddedredis.internal.aof;

import org.jspecify.annotations.NullMarked;
