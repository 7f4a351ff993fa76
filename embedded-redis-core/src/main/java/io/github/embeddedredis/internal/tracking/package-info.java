/** Client-side caching: who may have cached which key, and the messages that invalidate it. It runs on the loop. */
@NullMarked
package io.github.embeddedredis.internal.tracking;

import org.jspecify.annotations.NullMarked;
