/** Bytes, numbers, glob patterns, hashing, time and logging. Nothing here holds server state or belongs to a thread. */
@NullMarked
package io.github.embeddedredis.internal.util;

import org.jspecify.annotations.NullMarked;
