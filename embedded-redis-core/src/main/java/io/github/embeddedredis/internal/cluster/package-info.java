/**
 * Cluster mode: hash slots, the layout that the nodes of one JVM share in place of a bus, and redirects. A layout is
 * immutable and any thread may read it. A {@code Router} belongs to its node's loop.
 */
@NullMarked
package io.github.embeddedredis.internal.cluster;

import org.jspecify.annotations.NullMarked;
