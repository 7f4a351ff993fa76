/** The containers that hold the data. They know nothing of commands, and belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.struct;

import org.jspecify.annotations.NullMarked;
