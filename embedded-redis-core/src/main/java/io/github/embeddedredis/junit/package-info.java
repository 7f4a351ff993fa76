/**
 * The extension for JUnit 5 and 6. It is the only package that needs JUnit, which the test supplies. It runs on JUnit's
 * threads, several at once under parallel execution.
 */
@NullMarked
package io.github.embeddedredis.junit;

import org.jspecify.annotations.NullMarked;
