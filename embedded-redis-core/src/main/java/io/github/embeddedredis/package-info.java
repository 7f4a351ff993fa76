/**
 * A Redis-compatible server that runs inside this JVM. Start at {@link io.github.embeddedredis.EmbeddedRedis}. Every
 * type here but the builder may be used from any thread. No argument or result is null unless it is marked so.
 */
@NullMarked
package io.github.embeddedredis;

import org.jspecify.annotations.NullMarked;
