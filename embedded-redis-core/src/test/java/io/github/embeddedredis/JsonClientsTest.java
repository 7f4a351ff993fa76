package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.json.JsonPath;
import io.lettuce.core.json.JsonType;
import io.lettuce.core.json.arguments.JsonGetArgs;
import io.lettuce.core.json.arguments.JsonMsetArgs;
import io.lettuce.core.json.arguments.JsonRangeArgs;
import io.lettuce.core.json.arguments.JsonSetArgs;
import io.lettuce.core.protocol.ProtocolVersion;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.json.JsonSetParams;
import redis.clients.jedis.json.Path2;

class JsonClientsTest {
    private static final String DOCUMENT = "{\"name\":\"Zoë\",\"age\":36,\"on\":true,\"tags\":[1,2]}";

    @AutoClose
    private final EmbeddedRedis server = Servers.frozen();

    @ParameterizedTest
    @EnumSource(ProtocolVersion.class)
    void lettuce(ProtocolVersion protocol) {
        try (RedisClient client = RedisClient.create(RedisURI.create(server.uri()))) {
            client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
            RedisCommands<String, String> json = client.connect().sync();
            JsonPath root = JsonPath.ROOT_PATH;
            JsonPath tags = JsonPath.of("$.tags");

            assertThat(json.jsonSet("d", root, DOCUMENT)).isEqualTo("OK");
            assertThat(json.jsonSet("d", root, "1", JsonSetArgs.Builder.nx())).isNull();
            assertThat(json.jsonGetRaw("d")).containsExactly(DOCUMENT);
            assertThat(json.jsonGetRaw("d", JsonGetArgs.Builder.newline("|"), tags))
                    .containsExactly("[|[|1,|2|]|]");
            assertThat(json.jsonType("d", JsonPath.of("$.*")))
                    .containsExactly(JsonType.STRING, JsonType.INTEGER, JsonType.BOOLEAN, JsonType.ARRAY);
            assertThat(json.jsonObjkeys("d")).containsExactly("name", "age", "on", "tags");
            assertThat(json.jsonObjlen("d")).containsExactly(4L);
            assertThat(json.jsonNumincrby("d", JsonPath.of("$.age"), 0.5))
                    .map(Number::doubleValue)
                    .containsExactly(36.5);
            assertThat(json.jsonToggle("d", JsonPath.of("$.on"))).containsExactly(0L);
            assertThat(json.jsonStrappend("d", JsonPath.of("$.name"), "\"!\"")).containsExactly(5L);
            assertThat(json.jsonStrlen("d", JsonPath.of("$.*"))).containsExactly(5L, null, null, null);
            assertThat(json.jsonArrappend("d", tags, "3", "4")).containsExactly(4L);
            assertThat(json.jsonArrinsert("d", tags, 0, "0")).containsExactly(5L);
            assertThat(json.jsonArrindex("d", tags, "3")).containsExactly(3L);
            assertThat(json.jsonArrpopRaw("d", tags)).containsExactly("4");
            assertThat(json.jsonArrtrim(
                            "d", tags, JsonRangeArgs.Builder.start(1).stop(2)))
                    .containsExactly(2L);
            assertThat(json.jsonArrlen("d", tags)).containsExactly(2L);
            assertThat(json.jsonMerge("d", root, "{\"on\":null}")).isEqualTo("OK");
            assertThat(json.jsonClear("d", tags)).isOne();
            assertThat(json.jsonDel("d", JsonPath.of("$.age"))).isOne();
            assertThat(json.jsonMSet(List.of(new JsonMsetArgs<>("e", root, withoutJackson("[7]")))))
                    .isEqualTo("OK");
            assertThat(json.jsonMGetRaw(root, "d", "e")).containsExactly("[{\"name\":\"Zoë!\",\"tags\":[]}]", "[[7]]");
        }
    }

    /** Lettuce's own values need Jackson, and it asks no more of one than its bytes. */
    private static io.lettuce.core.json.JsonValue withoutJackson(String text) {
        Class<io.lettuce.core.json.JsonValue> type = io.lettuce.core.json.JsonValue.class;
        return type.cast(java.lang.reflect.Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (self, method, arguments) -> StandardCharsets.UTF_8.encode(text)));
    }

    private redis.clients.jedis.RedisClient jedisClient(RedisProtocol protocol) {
        return redis.clients.jedis.RedisClient.builder()
                .hostAndPort(server.host(), server.port())
                .clientConfig(DefaultJedisClientConfig.builder()
                        .protocol(protocol)
                        .timeoutMillis(30_000)
                        .build())
                .build();
    }

    @ParameterizedTest
    @EnumSource(names = {"RESP2", "RESP3"})
    void jedis(RedisProtocol protocol) {
        try (var json = jedisClient(protocol)) {
            Path2 tags = Path2.of("$.tags");

            assertThat(json.jsonSet("d", DOCUMENT)).isEqualTo("OK");
            assertThat(json.jsonSet("d", Path2.of("$.new"), 1, new JsonSetParams().xx()))
                    .isNull();
            assertThat(json.jsonGet("d", Path2.of("$.tags[?(@>1)]"))).hasToString("[2]");
            assertThat(json.jsonType("d", Path2.of("$.*")))
                    .containsExactly(String.class, int.class, boolean.class, List.class);
            assertThat(json.jsonObjKeys("d", Path2.ROOT_PATH)).containsExactly(List.of("name", "age", "on", "tags"));
            assertThat(json.jsonObjLen("d", Path2.ROOT_PATH)).containsExactly(4L);
            assertThat(json.jsonNumIncrBy("d", Path2.of("$.age"), 0.5)).hasToString("[36.5]");
            assertThat(json.jsonToggle("d", Path2.of("$.on"))).containsExactly(false);
            assertThat(json.jsonStrAppend("d", Path2.of("$.name"), "!")).containsExactly(5L);
            assertThat(json.jsonStrLen("d", Path2.of("$.*"))).containsExactly(5L, null, null, null);
            assertThat(json.jsonArrAppend("d", tags, 3, 4)).containsExactly(4L);
            assertThat(json.jsonArrInsert("d", tags, 0, 0)).containsExactly(5L);
            assertThat(json.jsonArrIndex("d", tags, 3)).containsExactly(3L);
            assertThat(json.jsonArrPop("d", tags)).containsExactly(4.0);
            assertThat(json.jsonArrTrim("d", tags, 1, 2)).containsExactly(2L);
            assertThat(json.jsonArrLen("d", tags)).containsExactly(2L);
            assertThat(json.jsonDebugMemory("d", tags).get(0)).isPositive();
            assertThat(json.jsonMerge("d", Path2.ROOT_PATH, "{\"on\":null}")).isEqualTo("OK");
            assertThat(json.jsonClear("d", tags)).isOne();
            assertThat(json.jsonDel("d", Path2.of("$.age"))).isOne();
            assertThat(json.jsonMGet("d").get(0).toList()).containsExactly(Map.of("name", "Zoë!", "tags", List.of()));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"RESP2", "RESP3"})
    @SuppressWarnings("deprecation")
    void jedisWithLegacyPaths(RedisProtocol protocol) {
        try (var json = jedisClient(protocol)) {
            var tags = new redis.clients.jedis.json.Path(".tags");

            assertThat(json.jsonSetLegacy("d", Map.of("tags", List.of("a")))).isEqualTo("OK");
            assertThat(json.jsonArrAppend("d", tags, "b", "c")).isEqualTo(3);
            assertThat(json.jsonArrPop("d", String.class, tags)).isEqualTo("c");
            assertThat(json.jsonGet("d", String[].class, tags)).containsExactly("a", "b");
            assertThat(json.jsonObjKeys("d")).containsExactly("tags");
        }
    }
}
