/**
 * The Spring Boot starter's API: {@link io.github.embeddedredis.spring.EnableEmbeddedRedis}, a customizer and the
 * auto-configuration. The running {@link io.github.embeddedredis.EmbeddedRedis} is a bean that any thread may use.
 */
@NullMarked
package io.github.embeddedredis.spring;

import org.jspecify.annotations.NullMarked;
