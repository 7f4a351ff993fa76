/** What a test puts between clients and commands: injected faults and recordings. They change on the loop. */
@NullMarked
package io.github.embeddedredis.internal.faults;

import org.jspecify.annotations.NullMarked;
