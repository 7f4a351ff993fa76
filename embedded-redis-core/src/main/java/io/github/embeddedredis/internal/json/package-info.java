/**
 * JSON documents and JSONPath, with no knowledge of commands or keys. Text is UTF-8, and a {@code String} has one
 * character for each byte of it. A document belongs to one thread at a time.
 */
@NullMarked
package io.github.embeddedredis.internal.json;

import org.jspecify.annotations.NullMarked;
