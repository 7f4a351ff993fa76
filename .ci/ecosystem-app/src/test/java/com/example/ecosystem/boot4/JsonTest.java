package com.example.ecosystem.boot4;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisJsonCommands;
import org.springframework.data.redis.connection.json.JsonPath;
import org.springframework.data.redis.connection.json.JsonSetCondition;
import org.springframework.data.redis.connection.json.JsonType;
import org.springframework.data.redis.connection.json.JsonValue;
import org.springframework.data.redis.core.RedisJsonTemplate;

/** All that Spring Data Redis can send for JSON. Redisson's connection has none of it. */
@SpringBootTest
@EnableEmbeddedRedis
@Tag("not-redisson")
class JsonTest {
    record Person(String name, boolean active, List<Integer> scores) {}

    @Autowired
    RedisConnectionFactory factory;

    @Test
    void templateStoresAndEditsAnObject() {
        RedisJsonTemplate<String> json = RedisJsonTemplate.create(factory);

        assertThat(json.set("person", new Person("Zoë", true, List.of(1)))).isTrue();
        assertThat(json.string("person").path("$.name").setIfAbsent("Ada")).isFalse();
        assertThat(json.array("person").path("$.scores").append(2, 3)).containsExactly(3L);
        assertThat(json.bool("person").path("$.active").toggle()).containsExactly(false);
        assertThat(json.value("person").mergeWith(Map.of("name", "Zoé"))).isTrue();

        Person edited = new Person("Zoé", false, List.of(1, 2, 3));
        assertThat(json.get("person").as(Person.class)).isEqualTo(edited);
        assertThat(json.values("person", "nobody").get().as(Person.class)).containsExactly(edited, null);
        assertThat(json.paths("person", "name", "active", "scores").as(Person.class))
                .isEqualTo(edited);
    }

    @Test
    void connectionSendsEveryCommand() {
        try (RedisConnection connection = factory.getConnection()) {
            RedisJsonCommands json = connection.jsonCommands();
            byte[] key = "document".getBytes(UTF_8);
            JsonPath list = JsonPath.raw("$.list");
            JsonPath text = JsonPath.raw("$.text");

            assertThat(json.jsonSet(key, JsonValue.raw("{\"list\":[1],\"text\":\"a\"}")))
                    .isTrue();
            assertThat(json.jsonSet(key, JsonPath.raw("$.no"), JsonValue.of(1), JsonSetCondition.ifPathExists()))
                    .isFalse();
            assertThat(json.jsonMerge(key, JsonValue.raw("{\"flag\":false}"))).isTrue();
            assertThat(json.jsonType(key, list)).containsExactly(JsonType.ARRAY);
            assertThat(json.jsonArrAppend(key, list, JsonValue.of(2), JsonValue.of(3)))
                    .containsExactly(3L);
            assertThat(json.jsonArrInsert(key, list, 0, JsonValue.of("x"))).containsExactly(4L);
            assertThat(json.jsonArrIndex(key, list, JsonValue.of(2))).containsExactly(2L);
            assertThat(json.jsonArrTrim(key, list, 1, 2)).containsExactly(2L);
            assertThat(json.jsonArrLen(key, JsonPath.raw("$.*"))).containsExactly(2L, null, null);
            assertThat(json.jsonStrAppend(key, text, "bc")).containsExactly(3L);
            assertThat(json.jsonStrLen(key, text)).containsExactly(3L);
            assertThat(json.jsonToggle(key, JsonPath.raw("$.flag"))).containsExactly(true);
            assertThat(json.jsonGet(key, JsonPath.raw("$.list[?(@>1)]")))
                    .asString(UTF_8)
                    .isEqualTo("[2]");
            assertThat(json.jsonClear(key, list)).isOne();
            assertThat(json.jsonMGet(list, key).get(0)).asString(UTF_8).isEqualTo("[[]]");
            assertThat(json.jsonDel(key)).isOne();
        }
    }
}
