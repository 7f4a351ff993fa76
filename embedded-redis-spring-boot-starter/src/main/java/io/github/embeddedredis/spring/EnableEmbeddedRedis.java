package io.github.embeddedredis.spring;

import io.github.embeddedredis.spring.internal.EmbeddedRedisRegistrar;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.context.annotation.Import;

/**
 * Starts an embedded Redis and points every auto-configured client at it, whatever Redis the application names.
 *
 * <pre>
 * &#64;SpringBootTest
 * &#64;EnableEmbeddedRedis
 * class SessionTest {
 *     &#64;Autowired StringRedisTemplate template;
 *     &#64;Autowired EmbeddedRedis redis;
 *
 *     &#64;Test
 *     void sessionExpires() {
 *         template.opsForValue().set("session", "ada", Duration.ofHours(1));
 *         redis.clock().advance(Duration.ofHours(2));
 *         assertThat(template.hasKey("session")).isFalse();
 *     }
 * }
 * </pre>
 *
 * <p>It works on a test class, its superclass or enclosing class, another annotation, and a {@code @Configuration}
 * class. An attribute that is set wins over the {@code embedded-redis.*} property of the same name; one that is not
 * leaves the property alone. Where several of these annotations set an attribute, the one nearest to the test wins.
 * Tests with equal settings share one context and one server.
 *
 * <p>{@code embedded-redis.enabled=false} turns it off, so that the same tests can run against a real Redis.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Inherited
@Import(EmbeddedRedisRegistrar.class)
public @interface EnableEmbeddedRedis {

    /** The TCP port. Use 0 for a free one when the application's properties fix the port. */
    int port() default Integer.MIN_VALUE;

    /** The addresses to listen on. */
    String[] bind() default {};

    /** The most clients that may be connected at once. */
    int maxclients() default Integer.MIN_VALUE;

    /** How many times a second the server does its background work, such as removing expired keys. */
    int hz() default Integer.MIN_VALUE;

    /** The password that clients must give, or {@code ""} for none. Auto-configured clients are told it. */
    String password() default "<unset>";

    /** Other redis.conf parameters, each as {@code name=value}: {@code config = "databases=4"}. */
    String[] config() default {};
}
