/**
 * The clients that wait: for a key, for a condition such as that of {@code WAIT}, or for the end of a pause. It belongs
 * to the loop's thread.
 */
@NullMarked
package io.github.embeddedredis.internal.blocking;

import org.jspecify.annotations.NullMarked;
