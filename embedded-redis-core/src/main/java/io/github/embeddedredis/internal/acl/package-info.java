/** Who may use the server. It runs on the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.acl;

import org.jspecify.annotations.NullMarked;
