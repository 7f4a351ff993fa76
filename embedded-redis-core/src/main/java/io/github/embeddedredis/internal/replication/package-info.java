/**
 * Replication in Redis's protocol, as master and as replica. All of it runs on the loop, and its timeouts follow the
 * monotonic clock, so that a test which moves the server's clock breaks no link.
 */
@NullMarked
package io.github.embeddedredis.internal.replication;

import org.jspecify.annotations.NullMarked;
