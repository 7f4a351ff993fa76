package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandFlag;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.protocol.ProtocolVersion;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.exceptions.JedisAccessControlException;

class AccessControlTest {
    private static final String OK = "+OK\r\n";

    @AutoClose
    private final EmbeddedRedisServer redis = Servers.frozen(EmbeddedRedis.builder()
            .config("loglevel", "nothing")
            .config("user", "app on >s3cret ~app:* &news.* +@all -flushall"));

    private final List<Wire> wires = new ArrayList<>();

    @AfterEach
    void closeWires() throws IOException {
        for (Wire wire : wires) {
            wire.close();
        }
    }

    private Wire connect() throws IOException {
        wires.add(new Wire(redis.port()));
        return wires.get(wires.size() - 1);
    }

    private Wire app() throws IOException {
        Wire wire = connect();
        assertThat(wire.call("AUTH", "app", "s3cret")).isEqualTo(OK);
        return wire;
    }

    private List<String> log(String... fields) {
        return redis.call("ACL", "LOG", 1000).asList().stream()
                .map(entry -> Stream.of(fields)
                        .map(field -> entry.asMap().get(field).toString())
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    @ParameterizedTest
    @EnumSource(ProtocolVersion.class)
    void lettuceAndJedisLogInAsAUser(ProtocolVersion protocol) {
        redis.call("ACL", "SETUSER", "default", "off");
        RedisURI uri = RedisURI.builder(RedisURI.create(redis.uri()))
                .withAuthentication("app", "s3cret")
                .build();
        try (RedisClient client = RedisClient.create(uri)) {
            client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
            var commands = client.connect().sync();
            assertThat(commands.set("app:k", "v")).isEqualTo("OK");
            assertThatThrownBy(() -> commands.get("other")).hasMessage("NOPERM No permissions to access a key");
            assertThat(commands.aclLog().get(0)).containsEntry("object", "other");
            assertThat(commands.clientInfo()).contains(" user=app ");
        }
        var config = DefaultJedisClientConfig.builder()
                .user("app")
                .password("s3cret")
                .timeoutMillis(30_000)
                .protocol(RedisProtocol.valueOf(protocol.name()));
        try (Jedis jedis = new Jedis(redis.host(), redis.port(), config.build())) {
            assertThat(jedis.get("app:k")).isEqualTo("v");
            assertThatThrownBy(jedis::flushAll).isInstanceOf(JedisAccessControlException.class);
            assertThat(jedis.aclGetUser("app").getCommands()).isEqualTo("+@all -flushall");
        }
    }

    @Test
    void callersInsideTheJvmStayUnrestricted() {
        redis.call("ACL", "SETUSER", "default", "reset");
        redis.call("AUTH", "app", "s3cret");
        redis.load("fixture", "RPUSH l 1\nSET v1 one".getBytes(UTF_8));
        assertThat(redis.call("EVAL", "return redis.call('sort', 'l', 'get', 'v*')", 0))
                .hasToString("[one]");
        redis.call("RESET");
        assertThat(redis.call("FLUSHALL").asString()).isEqualTo("OK");
        assertThatThrownBy(() -> redis.call("AUTH", "app", "wrong")).hasMessageStartingWith("WRONGPASS");
    }

    @Test
    void usersSurviveAResetAndARestartAsTheyWereChanged() throws IOException {
        redis.call("ACL", "SETUSER", "late", "on", "nopass", "+ping");
        redis.call("ACL", "DELUSER", "app");
        redis.reset();
        redis.restart(false);
        assertThat(redis.call("ACL", "USERS")).hasToString("[default, late]");
        assertThat(connect().call("AUTH", "late", "x")).isEqualTo(OK);
    }

    @Test
    void aDeletedUsersClientsAreClosedAndTheOneThatAskedIsAnsweredFirst() throws IOException {
        Wire blocked = app().send("BLPOP", "app:q", "0");
        Wire bystander = connect();
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "blocked_clients")).isOne());
        Wire asker = app().write(Wire.encode("ACL", "DELUSER", "app") + Wire.encode("SET", "app:k", "v"));
        assertThat(asker.read()).isEqualTo(":1\r\n");
        assertThat(asker.isClosedByServer()).isTrue();
        assertThat(blocked.isClosedByServer()).isTrue();
        assertThat(bystander.call("EXISTS", "app:k")).isEqualTo(":0\r\n");
    }

    @ParameterizedTest
    @CsvSource({"SUBSCRIBE, news.a", "SSUBSCRIBE, news.a", "PSUBSCRIBE, news.*"})
    void aSubscriberIsClosedOnlyWhenItsOwnChannelGoes(String command, String channel) throws IOException {
        Wire subscriber = app();
        subscriber.call(command, channel);
        redis.call("ACL", "SETUSER", "app", "resetchannels", "&other", "(&news.*)");
        assertThat(subscriber.call("PING")).contains("pong");
        redis.call("ACL", "SETUSER", "app", "clearselectors");
        assertThat(subscriber.isClosedByServer()).isTrue();
    }

    @Test
    void theLogAndTheCountersTellEachKindOfDenial() throws IOException {
        Wire wire = app();
        wire.call("FLUSHALL");
        wire.call("PUBLISH", "c", "m");
        wire.call("EVAL", "return redis.pcall('get', 'k')", "0");
        wire.call("HELLO", "2", "AUTH", "ghost", "hunter2");
        wire.call("MULTI");
        wire.call("GET", "k");
        assertThat(log("reason", "context", "object", "username"))
                .containsExactly(
                        "key multi k app",
                        "auth toplevel HELLO ghost",
                        "key lua k app",
                        "channel toplevel c app",
                        "command toplevel flushall app");
        assertThat(log("client-info").get(2)).contains(" cmd=eval ", " user=app ");
        assertThat(redis.call("ACL", "LOG").toString()).doesNotContain("hunter2");
        assertThat(Stream.of("auth", "cmd", "key", "channel")
                        .map(kind -> Servers.count(redis, "acl_access_denied_" + kind)))
                .containsExactly(1L, 1L, 2L, 1L);
    }

    @Test
    void theLogGroupsRepeatsWithinAMinuteAndKeepsToItsLength() throws IOException {
        Wire wire = app();
        wire.call("GET", "a");
        wire.call("GET", "b");
        redis.clock().advance(Duration.ofSeconds(60));
        wire.call("GET", "a");
        redis.clock().advance(Duration.ofMillis(1500));
        wire.call("GET", "b");
        assertThat(log("entry-id", "object", "count", "age-seconds"))
                .containsExactly("2 b 1 0", "0 a 2 1.5", "1 b 1 61.5");
        redis.call("CONFIG", "SET", "acllog-max-len", 2);
        wire.call("GET", "c".repeat(100_000));
        assertThat(log("object")).containsExactly("c".repeat(16 * 1024), "b");
    }

    @Test
    void anAddedCommandFollowsTheRulesThatWereThereBeforeIt() throws IOException {
        redis.call("ACL", "SETUSER", "app", "-@all", "+@read");
        Wire wire = app();
        var definition =
                CommandDefinition.named("peek").flags(CommandFlag.READONLY).keys(1, 2, 1);
        redis.extensions().command(definition, call -> call.call("EXISTS", "elsewhere"));
        redis.extensions().command(CommandDefinition.named("poke").flags(CommandFlag.WRITE), call -> 1);
        assertThat(wire.call("PEEK", "app:1", "app:2")).isEqualTo(":0\r\n");
        assertThat(wire.call("PEEK", "app:1", "other")).startsWith("-NOPERM No permissions to access a key");
        assertThat(wire.call("PEEK", "other")).startsWith("-NOPERM No permissions to access a key");
        assertThat(wire.call("POKE")).startsWith("-NOPERM User app has no permissions to run the 'poke' command");
        redis.call("ACL", "SETUSER", "app", "+poke");
        assertThat(wire.call("POKE")).isEqualTo(":1\r\n");
    }

    /** Redis 7.4.1 lets these through. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "PFMERGE other",
                "GEORADIUS app:g 0 0 1 m STORE app:d STORE other",
                "GEORADIUSBYMEMBER app:g m 1 m STOREDIST app:d STOREDIST other",
                "XREADGROUP COUNT 1 GROUP g streams STREAMS other >"
            })
    void aKeyThatTheSpecificationsMissIsCheckedToo(String command) throws IOException {
        redis.call("ACL", "SETUSER", "app", "~STREAMS");
        Wire wire = app();
        assertThat(wire.call(command.split(" "))).startsWith("-NOPERM");
        assertThat(wire.call(command.replace("other", "app:k").split(" "))).doesNotStartWith("-NOPERM");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<hunter2", "#hunter2", "(+get >hunter2)", "(>hunter2"})
    void anExceptionQuotesNoPassword(String rule) {
        assertThatThrownBy(() -> redis.call("ACL", "SETUSER", "app", rule))
                .hasMessageContaining("'(redacted)'")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void aGeneratedPasswordDoesNotFollowTheSeed() {
        Set<String> passwords = new HashSet<>();
        for (int i = 0; i < 2; i++) {
            try (EmbeddedRedis seeded = EmbeddedRedis.builder().randomSeed(1).start()) {
                passwords.add(seeded.call("ACL", "GENPASS").asString());
            }
        }
        assertThat(passwords).hasSize(2).allMatch(password -> password.matches("[0-9a-f]{64}"));
        assertThat(redis.call("ACL", "GENPASS", 9).asString()).hasSize(3);
    }

    @Test
    void aFailedConfigSetLeavesThePasswordsAlone() throws IOException {
        redis.call("ACL", "SETUSER", "default", ">kept");
        assertThatThrownBy(() -> redis.call("CONFIG", "SET", "requirepass", "new", "maxclients", Integer.MAX_VALUE))
                .isInstanceOf(ErrorReplyException.class);
        Wire wire = connect();
        assertThat(wire.call("AUTH", "new")).startsWith("-WRONGPASS");
        assertThat(wire.call("AUTH", "kept")).isEqualTo(OK);
    }
}
