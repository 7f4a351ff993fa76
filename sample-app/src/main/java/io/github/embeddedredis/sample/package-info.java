/**
 * A link shortener on Spring Data Redis. Nothing here mentions the embedded server: the starter on the class path is
 * enough. The code runs on the web server's request threads.
 */
@NullMarked
package io.github.embeddedredis.sample;

import org.jspecify.annotations.NullMarked;
