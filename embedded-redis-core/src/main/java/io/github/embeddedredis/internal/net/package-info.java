/**
 * TCP, TLS and Unix sockets: listening, dialling, and the threads that help with I/O. They belong to the loop's thread,
 * and of the connections only a {@code Peer} makes it wait.
 */
@NullMarked
package io.github.embeddedredis.internal.net;

import org.jspecify.annotations.NullMarked;
