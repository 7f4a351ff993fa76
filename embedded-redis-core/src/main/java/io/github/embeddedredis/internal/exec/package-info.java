/** The path of every command: Admission, Executor, the handler's Call, and KeyEffects. It runs on the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.exec;

import org.jspecify.annotations.NullMarked;
