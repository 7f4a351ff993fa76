/**
 * Puts the server together: the handlers on the event loop, start and stop, and what ties the nodes of a topology. Other
 * threads come in through {@code Instance}, the two kinds of controls and the topologies' classes, whose comments name
 * the thread. The rest runs on the loop's.
 */
@NullMarked
package io.github.embeddedredis.internal.server;

import org.jspecify.annotations.NullMarked;
