/** The databases, their keys and their expiry. They belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.keyspace;

import org.jspecify.annotations.NullMarked;
