/** Lua scripts and functions: their sandbox, the {@code redis} library and the rules of a run. It runs on the loop. */
@NullMarked
package io.github.embeddedredis.internal.script;

import org.jspecify.annotations.NullMarked;
