package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The {@code user} directive and the ACL file. */
class DeclaredUsersTest {
    @TempDir
    Path folder;

    private final EmbeddedRedis.Builder builder = EmbeddedRedis.builder().config("loglevel", "nothing");

    private EmbeddedRedis startWithAclFile(byte[] content) throws IOException {
        Files.write(folder.resolve("users.acl"), content);
        return builder.config("dir", folder.toString())
                .config("save", "")
                .config("aclfile", "users.acl")
                .start();
    }

    private static List<String> list(EmbeddedRedis redis) {
        return redis.call("ACL", "LIST").asList().stream()
                .map(line -> new String(line.asBytes(), ISO_8859_1))
                .toList();
    }

    private static void addAwkwardUser(EmbeddedRedis redis) {
        byte[] binary = {'~', (byte) 0xff, (byte) 0x85, '\\'};
        redis.call("ACL", "SETUSER", "o'\"é", "on", ">p w", binary, "&'", "+select|\"", "(~a) ~b '~c\"' +get)");
    }

    @Test
    void aLaterDeclarationWinsAndQuotesWorkAsInAFile() throws IOException {
        builder.config("user", "app on >old +get").config("USER", "app on \">pä ss\" (+get ~a)");
        try (EmbeddedRedis redis = builder.config("user", "default off").start();
                Wire wire = new Wire(redis.port())) {
            assertThat(wire.call("GET", "a")).startsWith("-NOAUTH");
            assertThat(wire.call("AUTH", "app", "old")).startsWith("-WRONGPASS");
            assertThat(wire.call("AUTH", "app", Text.toWire("pä ss"))).isEqualTo("+OK\r\n");
            assertThat(wire.call("GET", "a")).isEqualTo("$-1\r\n");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            app on +@nosuch >hunter2; 'app', at '+@nosuch': Unknown command or category name
            app on >my hunter2;       'app', at rule 3: Syntax error
            app <hunter2;             at rule 1: The password you are trying to remove
            app (>hunter2;            Unmatched parenthesis
            app ">hunter2;            Unbalanced quotes
            "app on >hunter2";        must start with a name
            >hunter2 on;              must start with a name
            """)
    void aBadDeclarationIsRefusedAtOnceWithoutItsPassword(String line, String message) {
        assertThatThrownBy(() -> builder.config("user", line))
                .isInstanceOfSatisfying(
                        InvalidConfigException.class,
                        error -> assertThat(error.parameter()).isEqualTo("user"))
                .hasMessageContaining(message)
                .hasMessageNotContaining("hunter2");
        try (EmbeddedRedis redis = builder.start()) {
            assertThat(list(redis)).hasSize(1);
        }
    }

    @Test
    void aCommandsNameIsLookedUpAtTheStart() throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "hz 20\nuser app on nopass +mine -bgsave");
        try (EmbeddedRedisServer redis = builder.configFile(file).build()) {
            assertThatThrownBy(redis::start)
                    .isInstanceOf(InvalidConfigException.class)
                    .hasMessageContaining("line 2: Error in user declaration 'app', at '+mine'");
            redis.extensions().command(CommandDefinition.named("mine"), call -> 1);
            assertThat(redis.start().call("ACL", "DRYRUN", "app", "mine").asString())
                    .isEqualTo("OK");
        }
    }

    @Test
    void aUserIsDeclaredOnceAndInOnePlace() throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "user app on\nuser app off");
        assertThatThrownBy(() -> builder.configFile(file)).hasMessageContaining("line 2: Duplicate user");
        builder.config("user", "app on");
        assertThatThrownBy(() -> startWithAclFile(new byte[0])).hasMessageContaining("but not both");
    }

    @Test
    void usersSurviveAConfigRewrite() throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "user gone on\nrequirepass pw");
        List<String> before;
        try (EmbeddedRedis redis = builder.configFile(file).start()) {
            redis.call("ACL", "DELUSER", "gone");
            addAwkwardUser(redis);
            redis.call("CONFIG", "REWRITE");
            before = list(redis);
        }
        try (EmbeddedRedis again =
                EmbeddedRedis.builder().configFile(file).port(0).start()) {
            assertThat(list(again)).hasSize(2).isEqualTo(before);
        }
    }

    @Test
    void whatIsSavedLoadsAsItWasAndNoRuleBreaksOutOfItsLine() throws IOException {
        try (EmbeddedRedis redis = startWithAclFile(new byte[0])) {
            addAwkwardUser(redis);
            assertThatThrownBy(() -> redis.call("ACL", "SETUSER", "u", "+select|0\nuser x on nopass"))
                    .hasMessageEndingWith("Syntax error");
            List<String> before = list(redis);
            redis.call("ACL", "SAVE");
            redis.call("ACL", "SETUSER", "unsaved");
            redis.call("ACL", "LOAD");
            assertThat(list(redis)).hasSize(2).isEqualTo(before);
            assertThat(Files.readAllLines(folder.resolve("users.acl"), ISO_8859_1))
                    .isEqualTo(before);
            assertThat(folder.toFile().list()).containsExactly("users.acl");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void theFileMayBeSavedOnWindows(String charset) throws IOException {
        try (EmbeddedRedis redis = startWithAclFile("\ufeffuser a on >é\r\n\r\nuser b off\r\n".getBytes(charset))) {
            assertThat(redis.call("ACL", "USERS")).hasToString("[a, b, default]");
            assertThat(redis.call("AUTH", "a", "é").asString()).isEqualTo("OK");
        }
    }

    @Test
    void aLoadKeepsTheClientsOfUsersThatStay() throws IOException {
        try (EmbeddedRedis redis = startWithAclFile("user a on nopass\nuser b on nopass".getBytes(UTF_8));
                Wire a = new Wire(redis.port());
                Wire b = new Wire(redis.port())) {
            a.call("AUTH", "a", "x");
            b.call("AUTH", "b", "x");
            Files.writeString(folder.resolve("users.acl"), "user a on nopass +ping");
            redis.call("ACL", "LOAD");
            assertThat(a.call("PING")).isEqualTo("+PONG\r\n");
            assertThat(b.isClosedByServer()).isTrue();
        }
    }

    @Test
    void aBadFileChangesNothingAndEachFaultIsNamed() throws IOException {
        byte[] bad = "user a on\n# no\nuser a off\nuser b +gte <hunter2 bad\nuser c\ton\t>hunter2".getBytes(UTF_8);
        try (EmbeddedRedis redis = startWithAclFile("user kept on".getBytes(UTF_8))) {
            Files.write(folder.resolve("users.acl"), bad);
            assertThatThrownBy(() -> redis.call("ACL", "LOAD"))
                    .hasMessage(
                            "ERR users.acl:2 should start with user keyword followed by the username. "
                                    + "WARNING: Duplicate user 'a' found on line 3. "
                                    + "users.acl:4: Error in applying operation '+gte': Unknown command or category name in ACL. "
                                    + "users.acl:4: The password you are trying to remove from the user does not exist. "
                                    + "'users.acl:5: username 'c' contains invalid characters. "
                                    + "WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
            assertThat(redis.call("ACL", "USERS")).hasToString("[default, kept]");
        }
        assertThatThrownBy(() -> startWithAclFile(bad))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageStartingWith("users.acl:2 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\t(", "\t(~abc"})
    void aSelectorBehindATabMustBeClosedToo(String rule) throws IOException {
        try (EmbeddedRedis redis = startWithAclFile(new byte[0])) {
            Files.writeString(folder.resolve("users.acl"), "user a " + rule);
            assertThatThrownBy(() -> redis.call("ACL", "LOAD"))
                    .hasMessage(
                            "ERR users.acl:1: Syntax error. "
                                    + "WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
        }
    }

    @Test
    void aFileThatCannotBeReadOrWrittenIsAnError() throws IOException {
        try (EmbeddedRedis redis = startWithAclFile(new byte[0])) {
            Path file = folder.resolve("users.acl");
            Files.delete(file);
            assertThatThrownBy(() -> redis.call("ACL", "LOAD"))
                    .hasMessage("ERR Error loading ACLs, opening file 'users.acl': No such file or directory");
            Files.createDirectories(file.resolve("in-the-way"));
            assertThatThrownBy(() -> redis.call("ACL", "SAVE")).hasMessageContaining("error trying to save");
            assertThat(folder.toFile().list()).containsExactly("users.acl");
        }
    }
}
