/** The keys that clients have put under {@code WATCH}. It belongs to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.watch;

import org.jspecify.annotations.NullMarked;
