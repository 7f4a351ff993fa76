package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.EmbeddedRedisTopology;
import io.github.embeddedredis.spring.EmbeddedRedisCustomizer;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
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
    private final EmbeddedRedis.Builder builder = EmbeddedRedis.builder();
    private final TopologySettings topology;
    private volatile @Nullable EmbeddedRedis server;
    private final ServerTls tls;
    private volatile boolean refreshed;

    EmbeddedRedisLifecycle(ConfigurableApplicationContext context) {
        this.context = context;
        this.topology = TopologySettings.of(context.getEnvironment());
        this.tls = new ServerTls(context);
        tls.applyTo(builder, topology.kind() != EnableEmbeddedRedis.Topology.STANDALONE);
        ServerSettings.apply(context.getEnvironment(), builder);
        // Not eagerly: asking a FactoryBean for its type could create a client before there is a server.
        context.getBeanFactory()
                .getBeanProvider(EmbeddedRedisCustomizer.class, false)
                .orderedStream()
                .forEach(customizer -> customizer.customize(builder));
    }

    EmbeddedRedis server() {
        return Objects.requireNonNull(server);
    }

    ServerTls.Target target() {
        return tls.targetOf(server());
    }

    @Override
    public void afterPropertiesSet() {
        server = topology.start(builder);
        logStart();
        try {
            FixtureFiles fixtures = ServerSettings.fixtures(context.getEnvironment());
            // Data from the disk were seeded by an earlier run, and a fixture's RPUSH would add to them again.
            if (!fixtures.locations().isEmpty() && !hasKeys()) {
                fixtures.loadInto(server(), context);
            }
        } catch (RuntimeException e) {
            // Spring does not destroy a bean that failed to initialise.
            server().close();
            throw e;
        }
    }

    private boolean hasKeys() {
        try {
            return server().status(Duration.ofMinutes(1)).keys() > 0;
        } catch (TimeoutException stuck) {
            throw new IllegalStateException(stuck);
        }
    }

    @Override
    public void start() {
        if (!isRunning()) {
            Nodes.start(server());
            logStart();
        }
    }

    private void logStart() {
        EmbeddedRedis redis = server();
        String line = "Embedded Redis started on " + redis.uri()
                + (redis.hasTls() && redis.port() != redis.tlsPort() ? " and " + redis.tlsUri() : "");
        if (redis instanceof EmbeddedRedisTopology) {
            line += ", " + (redis instanceof EmbeddedRedisCluster ? "as a cluster of" : "replicated over")
                    + " the nodes " + Nodes.addresses(Nodes.of(redis));
        }
        if (redis instanceof EmbeddedRedisSentinel sentinel) {
            line += ", as '" + sentinel.masterName() + "' behind the Sentinels " + sentinel.sentinelAddresses();
        }
        LOG.info(line);
    }

    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        refreshed |= event.getApplicationContext().equals(context);
    }

    @Override
    public void stop() {
        // When the context closes or fails to refresh, @PreDestroy methods are still to come.
        if (refreshed && !context.isClosed()) {
            server().stop();
        }
    }

    @Override
    public boolean isRunning() {
        return server().isRunning();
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
        server().close();
    }
}
