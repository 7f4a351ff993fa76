/**
 * The path of every command: Admission, Executor, the handler's Call, and KeyEffects. The account of memory and its
 * limits are here too, since each request is held to them. It runs on the loop's thread.
 */
@NullMarked
package io.github.embeddedredis.internal.exec;

import org.jspecify.annotations.NullMarked;
