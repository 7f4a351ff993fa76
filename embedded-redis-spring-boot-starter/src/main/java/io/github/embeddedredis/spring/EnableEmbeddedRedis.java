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
 * class. An attribute of the server that is set wins over the {@code embedded-redis.*} property of the same name; one
 * that is not leaves the property alone, which is all that the defaults shown here mean. Where several of these
 * annotations set an attribute, the one nearest to the test wins. Tests with equal settings share one context and one
 * server.
 *
 * <p>{@code embedded-redis.enabled=false} turns it off, so that the same tests can run against a real Redis. Nothing is then
 * reset or loaded.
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

    /**
     * The Redis that production runs: {@code "6.2"}, {@code "7.0"}, {@code "7.2"} or {@code "7.4"}, or {@code ""} for no
     * pin. Commands and options that came later are refused.
     */
    String redisVersion() default "<unset>";

    /** Which nodes to start. The bean is then also of the topology's own type, through which a test can fail over. */
    Topology topology() default Topology.DEFAULT;

    /** How many masters a cluster has; three unless the property says otherwise. */
    int masters() default Integer.MIN_VALUE;

    /** How many replicas each master of a topology has; one unless the property says otherwise. */
    int replicas() default Integer.MIN_VALUE;

    /** How many Sentinels there are; three unless the property says otherwise. */
    int sentinels() default Integer.MIN_VALUE;

    /** Other redis.conf parameters, each as {@code name=value}: {@code config = "databases=4"}. */
    String[] config() default {};

    /**
     * Files of commands or RDB files to
     * {@linkplain io.github.embeddedredis.EmbeddedRedis#load(java.nio.file.Path) load} after each {@link #reset()}, or
     * once before the test class if there is none. They do not make a new context.
     *
     * <p>Each is a Spring resource location or pattern. As with {@code @Sql}, a plain path is relative to the test's
     * package, and one with a leading slash to the root of the class path. A location that finds no file is an error,
     * unless it begins with {@code optional:}. On a {@code @Configuration} class, this sets {@code
     * embedded-redis.fixtures}.
     */
    String[] fixtures() default {};

    /**
     * When to return to the data that the application had once it had started, so that what it set up, such as a
     * consumer group, survives. A reset also ends faults, puts the clock back on real time, and starts a server that a
     * test has stopped. It does not make a new context.
     */
    Reset reset() default Reset.NEVER;

    /** Which nodes there are. */
    enum Topology {
        /** What {@code embedded-redis.topology} says, or else one server. */
        DEFAULT,

        /** One {@link io.github.embeddedredis.EmbeddedRedisServer}. */
        STANDALONE,

        /** An {@link io.github.embeddedredis.EmbeddedRedisReplicated}. Clients connect to its first master. */
        REPLICATED,

        /** An {@link io.github.embeddedredis.EmbeddedRedisSentinel}. Clients find the master through the Sentinels. */
        SENTINEL,

        /** An {@link io.github.embeddedredis.EmbeddedRedisCluster}. Clients run in cluster mode. */
        CLUSTER
    }

    /** When the server is {@linkplain EnableEmbeddedRedis#reset() reset}. */
    enum Reset {
        /**
         * Tests see what earlier tests on the same context left. It counts as not set, so it does not undo a reset that a
         * superclass, enclosing class or configuration class asks for.
         */
        NEVER,

        /** Before each test class, nested ones included, and its {@code @BeforeAll} methods. */
        BEFORE_EACH_CLASS,

        /** Before each test and its {@code @BeforeEach} methods. */
        BEFORE_EACH_TEST
    }
}
