/**
 * The command handlers, one class a family. Arity and permissions were checked before a handler runs, on the loop's
 * thread. Each family's {@code link} maps a name in the command table to its handler.
 */
@NullMarked
package io.github.embeddedredis.internal.commands;

import org.jspecify.annotations.NullMarked;
