/** The one table of commands and their metadata. It is immutable, and shared by all servers and threads. */
@NullMarked
package io.github.embeddedredis.internal.command;

import org.jspecify.annotations.NullMarked;
