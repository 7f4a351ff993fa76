/** Turns every change into commands that repeat it elsewhere and later. It belongs to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.propagation;

import org.jspecify.annotations.NullMarked;
