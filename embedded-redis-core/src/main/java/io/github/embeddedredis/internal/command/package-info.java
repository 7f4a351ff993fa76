/**
 * The table of commands and their metadata. Redis's rows are shared by all servers and threads. What a server adds,
 * renames or pins is in a table of its own, which belongs to its loop.
 */
@NullMarked
package io.github.embeddedredis.internal.command;

import org.jspecify.annotations.NullMarked;
