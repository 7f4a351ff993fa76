package io.github.embeddedredis.spring.internal;

import java.util.Map;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

/** The properties through which Boot and Redisson's starter find a Redis. Boot 3.5 and 4 name them alike. */
final class ClientProperties {

    static final String HOST = "spring.data.redis.host";
    static final String PORT = "spring.data.redis.port";
    static final String URL = "spring.data.redis.url";
    static final String DATABASE = "spring.data.redis.database";
    static final String USERNAME = "spring.data.redis.username";
    static final String PASSWORD = "spring.data.redis.password";
    static final String SSL = "spring.data.redis.ssl";
    static final String SENTINEL = "spring.data.redis.sentinel";
    static final String CLUSTER = "spring.data.redis.cluster";
    static final String SENTINEL_MASTER = SENTINEL + ".master";
    static final String SENTINEL_NODES = SENTINEL + ".nodes";
    static final String SENTINEL_USERNAME = SENTINEL + ".username";
    static final String SENTINEL_PASSWORD = SENTINEL + ".password";
    static final String CLUSTER_NODES = CLUSTER + ".nodes";
    static final String REFRESH = "spring.data.redis.lettuce.cluster.refresh";
    static final String MASTER_REPLICA = "spring.data.redis.masterreplica";
    static final String READ_FROM = "spring.data.redis.lettuce.read-from";
    static final String REDISSON_CONFIG = "spring.redis.redisson.config";
    static final String REDISSON_FILE = "spring.redis.redisson.file";

    private static final Set<String> GROUPS = Set.of(SENTINEL, CLUSTER, MASTER_REPLICA, REFRESH);

    private ClientProperties() {}

    /** Blank counts as unset, as for a data source's URL: {@code ${REDIS_URL:}} names nothing. */
    static boolean isSet(Binder binder, String name) {
        if (GROUPS.contains(name)) {
            return binder.bind(name, Bindable.mapOf(String.class, String.class)).orElseGet(Map::of).values().stream()
                    .anyMatch(StringUtils::hasText);
        }
        return StringUtils.hasText(binder.bind(name, String.class).orElse(""));
    }

    static int database(Environment environment) {
        return Binder.get(environment).bind(DATABASE, Integer.class).orElse(0);
    }
}
