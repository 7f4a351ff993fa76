/** What the server knows of each client, apart from how its bytes travel. It belongs to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.client;

import org.jspecify.annotations.NullMarked;
