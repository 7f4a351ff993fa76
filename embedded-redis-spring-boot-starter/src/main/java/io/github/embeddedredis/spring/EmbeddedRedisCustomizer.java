package io.github.embeddedredis.spring;

import io.github.embeddedredis.EmbeddedRedis;

/**
 * A bean that changes the server's builder after the properties and the annotation have been applied. Several run in
 * their {@code @Order}.
 *
 * <pre>
 * &#64;Bean
 * static EmbeddedRedisCustomizer fourDatabases() {
 *     return builder -&gt; builder.config("databases", "4");
 * }
 * </pre>
 *
 * <p>A customizer, and whatever it depends on, is created before the server, so none of them can use Redis or its
 * address. A {@code static} method keeps the enclosing configuration class out of that set.
 */
@FunctionalInterface
public interface EmbeddedRedisCustomizer {

    /** Changes the builder. The starter builds and starts the server afterwards. */
    void customize(EmbeddedRedis.Builder builder);
}
