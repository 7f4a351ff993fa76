/**
 * The table of parameters, one server's values for them, and the readers of {@code redis.conf} and the command line.
 * Values have one character for each byte. Once the server runs, only the loop's thread changes them.
 */
@NullMarked
package io.github.embeddedredis.internal.config;

import org.jspecify.annotations.NullMarked;
