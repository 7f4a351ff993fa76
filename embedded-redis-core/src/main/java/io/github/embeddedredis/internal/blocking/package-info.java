/** The clients that are parked until a key has something for them. It belongs to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.blocking;

import org.jspecify.annotations.NullMarked;
