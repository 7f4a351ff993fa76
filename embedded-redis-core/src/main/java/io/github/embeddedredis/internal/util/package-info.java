/**
 * Bytes, numbers, glob patterns, hashing, files, time and logging. Nothing here knows the server or belongs to a
 * thread.
 */
@NullMarked
package io.github.embeddedredis.internal.util;

import org.jspecify.annotations.NullMarked;
