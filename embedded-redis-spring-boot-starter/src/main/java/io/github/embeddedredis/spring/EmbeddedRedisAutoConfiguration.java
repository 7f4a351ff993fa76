package io.github.embeddedredis.spring;

import io.github.embeddedredis.spring.internal.EmbeddedRedisRegistrar;
import io.github.embeddedredis.spring.internal.OnEmbeddedRedisCondition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;

/**
 * Starts an embedded Redis when the application names no other, or when {@code embedded-redis.enabled} is true.
 *
 * <pre>{@code
 * new ApplicationContextRunner()
 *         .withConfiguration(AutoConfigurations.of(EmbeddedRedisAutoConfiguration.class))
 *         .run(context -> assertThat(context).hasSingleBean(EmbeddedRedis.class));
 * }</pre>
 */
@AutoConfiguration
// Last, to see the connection details that any other auto-configuration contributes.
@AutoConfigureOrder(Ordered.LOWEST_PRECEDENCE)
@Conditional(OnEmbeddedRedisCondition.class)
@Import(EmbeddedRedisRegistrar.class)
public final class EmbeddedRedisAutoConfiguration {

    EmbeddedRedisAutoConfiguration() {}
}
