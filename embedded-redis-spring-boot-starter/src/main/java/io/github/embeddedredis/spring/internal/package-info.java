/**
 * How the starter works: activation, settings, the server's lifecycle, redirection of clients, fixtures and resets,
 * monitoring and failure analysis. Nothing here is API. It runs on the thread that refreshes the context, apart from
 * resets, which run on a test's, and monitoring and the property source, which any thread may call.
 */
@NullMarked
package io.github.embeddedredis.spring.internal;

import org.jspecify.annotations.NullMarked;
