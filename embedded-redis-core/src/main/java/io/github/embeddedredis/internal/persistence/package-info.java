/**
 * Saving and loading: when it happens, and how it stays safe. All runs on the loop, but for a {@code DiskWriter}, which has
 * a thread for the length of one save.
 */
@NullMarked
package io.github.embeddedredis.internal.persistence;

import org.jspecify.annotations.NullMarked;
