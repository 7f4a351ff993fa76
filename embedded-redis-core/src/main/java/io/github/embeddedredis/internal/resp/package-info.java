/**
 * The wire protocol: parsing requests, and writing replies in RESP2 and RESP3. It runs on the loop's thread, or on an
 * I/O thread while the loop waits for that.
 */
@NullMarked
package io.github.embeddedredis.internal.resp;

import org.jspecify.annotations.NullMarked;
