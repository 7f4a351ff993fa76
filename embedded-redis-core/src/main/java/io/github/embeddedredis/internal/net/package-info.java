/** TCP, TLS and Unix sockets: listening, and connections that never block. They belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.net;

import org.jspecify.annotations.NullMarked;
