/** Who may use the server, and for what: users, their rules and the log of denials. It runs on the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.acl;

import org.jspecify.annotations.NullMarked;
