/**
 * Puts the server together: the handlers on the event loop, and start and stop. {@code Instance} is called from any
 * thread, and everything else runs on the loop's.
 */
@NullMarked
package io.github.embeddedredis.internal.server;

import org.jspecify.annotations.NullMarked;
