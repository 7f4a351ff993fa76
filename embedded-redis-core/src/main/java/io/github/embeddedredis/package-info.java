/**
 * A Redis-compatible server that runs inside this JVM. Start at {@link io.github.embeddedredis.EmbeddedRedis}. Every
 * type here but the builder may be used from any thread.
 */
@NullMarked
package io.github.embeddedredis;

import org.jspecify.annotations.NullMarked;
