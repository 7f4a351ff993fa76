/** The counters behind {@code INFO}. They belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.stats;

import org.jspecify.annotations.NullMarked;
