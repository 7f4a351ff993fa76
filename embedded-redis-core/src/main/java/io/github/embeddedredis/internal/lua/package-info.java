/**
 * Lua 5.1: a compiler and a register machine that know nothing of Redis. A value is null, a {@code Boolean}, a
 * {@code Double}, a {@code String} with one character for each byte, or one of this package's types. A {@code Lua} and
 * its values belong to one thread at a time.
 */
@NullMarked
package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.NullMarked;
