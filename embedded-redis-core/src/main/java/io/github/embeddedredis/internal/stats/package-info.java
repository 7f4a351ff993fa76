/** The counters behind {@code INFO}, the slow log, the latency events and the monitors. They belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.stats;

import org.jspecify.annotations.NullMarked;
