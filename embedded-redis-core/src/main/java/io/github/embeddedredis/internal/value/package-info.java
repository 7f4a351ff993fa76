/** The data types. They know their encodings and nothing of keys, clients or replies, and belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.value;

import org.jspecify.annotations.NullMarked;
