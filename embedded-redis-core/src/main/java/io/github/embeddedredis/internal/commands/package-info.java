/**
 * The command handlers. A family's {@code link} maps a name in the command table to its handler, which a large family
 * keeps in another class. Arity and permissions were checked before a handler runs, on the loop's thread.
 */
@NullMarked
package io.github.embeddedredis.internal.commands;

import org.jspecify.annotations.NullMarked;
