package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisServer;
import io.github.embeddedredis.spring.EmbeddedRedisCustomizer;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Owns the server. Beans connect while they are created and destroyed, which is outside the span of a plain {@link
 * SmartLifecycle}, so the server lives from this bean's initialisation to its destruction. {@link EarlyStart} has this
 * bean created first, and Spring therefore destroys it last.
 */
final class EmbeddedRedisLifecycle
        implements SmartLifecycle, InitializingBean, DisposableBean, ApplicationListener<ContextRefreshedEvent> {

    private static final Log LOG = LogFactory.getLog(EmbeddedRedisLifecycle.class);

    private final ConfigurableApplicationContext context;
    private final EmbeddedRedisServer server;
    private final ServerTls tls;
    private volatile boolean refreshed;

    EmbeddedRedisLifecycle(ConfigurableApplicationContext context) {
        this.context = context;
        EmbeddedRedis.Builder builder = EmbeddedRedis.builder();
        this.tls = new ServerTls(context);
        tls.applyTo(builder);
        ServerSettings.apply(context.getEnvironment(), builder);
        // Not eagerly: asking a FactoryBean for its type could create a client before there is a server.
        context.getBeanFactory()
                .getBeanProvider(EmbeddedRedisCustomizer.class, false)
                .orderedStream()
                .forEach(customizer -> customizer.customize(builder));
        this.server = builder.build();
    }

    EmbeddedRedisServer server() {
        return server;
    }

    ServerTls.Target target() {
        return tls.targetOf(server);
    }

    @Override
    public void afterPropertiesSet() {
        start();
        try {
            FixtureFiles fixtures = ServerSettings.fixtures(context.getEnvironment());
            // Data from the disk were seeded by an earlier run, and a fixture's RPUSH would add to them again.
            if (!fixtures.locations().isEmpty() && !hasKeys()) {
                fixtures.loadInto(server, context);
            }
        } catch (RuntimeException e) {
            // Spring does not destroy a bean that failed to initialise.
            server.close();
            throw e;
        }
    }

    private boolean hasKeys() {
        try {
            return server.status(Duration.ofMinutes(1)).keys() > 0;
        } catch (TimeoutException stuck) {
            throw new IllegalStateException(stuck);
        }
    }

    @Override
    public void start() {
        if (!server.isRunning()) {
            server.start();
            LOG.info("Embedded Redis started on " + server.uri()
                    + (server.hasTls() && server.port() != server.tlsPort() ? " and " + server.tlsUri() : ""));
        }
    }

    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        refreshed |= event.getApplicationContext().equals(context);
    }

    @Override
    public void stop() {
        // When the context closes or fails to refresh, @PreDestroy methods are still to come.
        if (refreshed && !context.isClosed()) {
            server.stop();
        }
    }

    @Override
    public boolean isRunning() {
        return server.isRunning();
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }

    /** Overrides a method of Spring Framework 7, which stops the beans of a cached test context between uses. */
    public boolean isPauseable() {
        return false;
    }

    @Override
    public void destroy() {
        server.close();
    }
}
