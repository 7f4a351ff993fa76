/** Subscriptions, the delivery of messages, and keyspace notifications. They belong to the loop's thread. */
@NullMarked
package io.github.embeddedredis.internal.pubsub;

import org.jspecify.annotations.NullMarked;
