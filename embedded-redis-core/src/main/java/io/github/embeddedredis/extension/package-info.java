/**
 * The counterpart of Redis's modules: commands, timers and key listeners in Java. Start at {@link
 * io.github.embeddedredis.extension.Extensions}. All of them run on the event loop, so none may block.
 */
@NullMarked
package io.github.embeddedredis.extension;

import org.jspecify.annotations.NullMarked;
