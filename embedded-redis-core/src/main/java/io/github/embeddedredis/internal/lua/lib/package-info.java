/** The libraries that Redis gives to scripts, on the machine's public types alone. They run on their state's thread. */
@NullMarked
package io.github.embeddedredis.internal.lua.lib;

import org.jspecify.annotations.NullMarked;
