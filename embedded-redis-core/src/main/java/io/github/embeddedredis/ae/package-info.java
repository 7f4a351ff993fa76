/**
 * A single-threaded reactor on {@code java.nio}, modelled on the library that Redis calls {@code ae}. It knows nothing
 * of Redis and can be used alone; start at {@link io.github.embeddedredis.ae.EventLoop}. Every handler runs on the
 * thread that drives the loop.
 */
@NullMarked
package io.github.embeddedredis.ae;

import org.jspecify.annotations.NullMarked;
