package io.github.embeddedredis.junit;

import static org.junit.platform.commons.support.AnnotationSupport.findAnnotatedFieldValues;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisServer;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestInstances;

/**
 * Starts servers for JUnit 5 and 6 tests, passes them to parameters of type {@link EmbeddedRedis} or {@link
 * EmbeddedRedisServer}, and closes them.
 *
 * <pre>
 * &#64;ExtendWith(EmbeddedRedisExtension.class)
 * class CounterTest {
 *     &#64;Test
 *     void startsAtOne(EmbeddedRedis redis) {
 *         assertEquals(1, redis.call("INCR", "visits").asLong());
 *     }
 * }
 * </pre>
 *
 * <p>Each test has a server of its own, so tests can run in parallel. Its constructor and its {@code @BeforeEach} and
 * {@code @AfterEach} methods get the same one. A class and its {@code @Nested} classes share one server instead, which
 * is not reset between tests, if the class asks for it in something that outlives a test: a {@code @BeforeAll} method,
 * a static {@code @RegisterExtension} field, or the constructor or a field of a {@code PER_CLASS} instance.
 */
public final class EmbeddedRedisExtension implements BeforeAllCallback, BeforeEachCallback, ParameterResolver {
    private final ExtensionContext.Namespace namespace = ExtensionContext.Namespace.create(this);
    private final EmbeddedRedis.Builder builder;

    // What server() returns. A static field of a base class can be in use by several subclasses at once.
    private @Nullable EmbeddedRedisServer ofField;
    private int users;

    /** Creates an extension whose servers have the defaults of {@link EmbeddedRedis#start()}. */
    public EmbeddedRedisExtension() {
        this(EmbeddedRedis.builder());
    }

    /**
     * Creates an extension whose servers come from this builder.
     *
     * <pre>
     * &#64;RegisterExtension
     * final EmbeddedRedisExtension redis = new EmbeddedRedisExtension(EmbeddedRedis.builder().password("s3cret"));
     * </pre>
     */
    public EmbeddedRedisExtension(EmbeddedRedis.Builder builder) {
        this.builder = Objects.requireNonNull(builder, "builder");
    }

    /**
     * Returns the server of this {@code @RegisterExtension} field. Any thread may ask.
     *
     * @throws IllegalStateException if JUnit has not started it yet, or has closed it
     */
    public synchronized EmbeddedRedisServer server() {
        if (ofField == null) {
            throw new IllegalStateException("The extension has no server now. A static @RegisterExtension field has one"
                    + " from @BeforeAll to @AfterAll, and an instance field from @BeforeEach to @AfterEach.");
        }
        return ofField;
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        startIfInField(context);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        startIfInField(context);
    }

    /** Without this, a constructor would be given the class's context, and all tests one server. */
    @Override
    public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
        return ExtensionContextScope.TEST_METHOD;
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Class<?> type = parameter.getParameter().getType();
        return type == EmbeddedRedis.class || type == EmbeddedRedisServer.class;
    }

    @Override
    public EmbeddedRedisServer resolveParameter(ParameterContext parameter, ExtensionContext context) {
        Lease lease = leaseOf(context);
        if (lease != null) {
            return lease.server();
        }
        if (parameter.getDeclaringExecutable() instanceof Constructor<?>
                && context.getTestMethod().isEmpty()
                && !context.getTestInstanceLifecycle().equals(Optional.of(TestInstance.Lifecycle.PER_CLASS))) {
            throw new ParameterResolutionException("Before JUnit 5.12, a constructor cannot be given its test's own"
                    + " server. Take it as a parameter of a @BeforeEach method.");
        }
        EmbeddedRedisServer server = start();
        context.getStore(namespace).put(Lease.class, new Lease(server, server::close));
        return server;
    }

    /** A store also answers for those around it, which is how a test finds the server of its class. */
    private @Nullable Lease leaseOf(ExtensionContext context) {
        return context.getStore(namespace).get(Lease.class, Lease.class);
    }

    private void startIfInField(ExtensionContext context) {
        if (leaseOf(context) == null && isInField(context)) {
            context.getStore(namespace).put(Lease.class, new Lease(acquire(), this::release));
        }
    }

    /** JUnit does not say how an extension was registered. One from {@code @ExtendWith} serves many tests at once. */
    private boolean isInField(ExtensionContext context) {
        List<Object> fields =
                new ArrayList<>(findAnnotatedFieldValues(context.getRequiredTestClass(), RegisterExtension.class));
        for (Object instance :
                context.getTestInstances().map(TestInstances::getAllInstances).orElse(List.of())) {
            fields.addAll(findAnnotatedFieldValues(instance, RegisterExtension.class));
        }
        return fields.contains(this);
    }

    private synchronized EmbeddedRedisServer acquire() {
        if (ofField == null) {
            ofField = start();
        }
        users++;
        return ofField;
    }

    private synchronized void release() {
        if (--users == 0) {
            EmbeddedRedisServer last = server();
            ofField = null;
            last.close();
        }
    }

    private EmbeddedRedisServer start() {
        EmbeddedRedisServer server;
        // A builder is not for concurrent use, and parallel tests may have been given the same one.
        synchronized (builder) {
            server = builder.build();
        }
        return server.start();
    }

    /**
     * JUnit closes it with its test or class: as a {@code CloseableResource} up to 5.12, later as an {@code AutoCloseable}.
     */
    @SuppressWarnings("deprecation")
    private record Lease(EmbeddedRedisServer server, Runnable end)
            implements AutoCloseable, ExtensionContext.Store.CloseableResource {
        @Override
        public void close() {
            end.run();
        }
    }
}
