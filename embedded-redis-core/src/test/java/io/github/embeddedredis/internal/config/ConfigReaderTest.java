package io.github.embeddedredis.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigReaderTest {
    private static final String FILE =
            "# café\n\n  PORT 7001\nrequirepass \"pä ss\\x21\"\n\tbind 127.0.0.1  -::1 \nhz\t50";

    private final Config config = new Config();
    private final ConfigReader reader = new ConfigReader(config);

    private String value(String name) {
        return Text.fromWire(config.setting(name).text());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void aFileMeansTheSameHoweverItWasSaved(String encoding) {
        for (String mark : List.of("", Character.toString(0xFEFF))) {
            for (String ending : List.of("\n", "\r\n", "\r")) {
                Config read = new Config();
                new ConfigReader(read)
                        .text((mark + FILE.replace("\n", ending)).getBytes(Charset.forName(encoding)), "redis.conf");
                assertThat(Stream.of("port", "requirepass", "bind", "hz")
                                .map(name -> Text.fromWire(read.setting(name).text())))
                        .containsExactly("7001", "pä ss!", "127.0.0.1 -::1", "50");
            }
        }
    }

    @Test
    void aLegacyCodePageIsRefusedWhereItMatters() {
        assertThatThrownBy(() -> reader.text(FILE.getBytes(ISO_8859_1), "redis.conf"))
                .hasMessageStartingWith("redis.conf, line 4: the line is not valid UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            maxclient 5             | unknown parameter 'maxclient'; did you mean 'maxclients'?
            prot 1                  | unknown parameter 'prot'; did you mean 'port'?
            hz                      | wrong number of arguments for 'hz'
            requirepass top secret  | wrong number of arguments for 'requirepass'
            requirepass "open       | Unbalanced quotes in configuration line
            port 70000              | invalid value '70000' for 'port': argument must be between 0 and 65535 inclusive
            hz "1\\nport 2"         | invalid value '1\\x0aport 2' for 'hz': argument couldn't be parsed into an integer
            sentinel monitor m      | the directive 'sentinel' is not supported by this server
            """)
    void aBadLineIsNamedWithItsCause(String line, String cause) {
        assertThatThrownBy(() -> reader.text(("# comment\n" + line).getBytes(UTF_8), "redis.conf"))
                .hasMessage("redis.conf, line 2: " + cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            --port 1 2                  | command line, 'port "1" "2"': wrong number of arguments
            --port --loglevel verbose   | command line, 'port "--loglevel" "verbose"': wrong number of arguments
            --shutdown-on-sigint        | command line, 'shutdown-on-sigint': invalid value '' for 'shutdown-on-sigint': argument(s) must be one of
            --requirepass top hush      | command line: wrong number of arguments for 'requirepass'
            --port --masterauth hush    | command line: wrong number of arguments for 'port'
            --port --user ann >hush     | command line: wrong number of arguments for 'port'
            --requirepas hush           | command line: unknown parameter 'requirepas'
            """)
    void aBadOptionIsShownAsItWasReadButForPasswords(String arguments, String message) {
        assertThatThrownBy(() -> reader.arguments(List.of(arguments.split(" "))))
                .hasMessageStartingWith(message)
                .hasMessageNotContaining("hush");
    }

    @Test
    void argumentsWinOverTheFileAndMayHaveSeveralWords() {
        reader.text("port 1\nsave 900 1\nsave 60 5".getBytes(UTF_8), "redis.conf");
        assertThat(value("save")).isEqualTo("900 1 60 5");
        reader.arguments(List.of(
                "--port",
                "2",
                "--bind",
                "127.0.0.1",
                "::1",
                "--requirepass",
                "--a b",
                "--hz 20",
                "--save",
                "--timeout",
                "3"));
        assertThat(Stream.of("port", "bind", "requirepass", "hz", "save", "timeout")
                        .map(this::value))
                .containsExactly("2", "127.0.0.1 ::1", "--a b", "20", "", "3");
    }

    @Test
    void aBareSaveLineClearsTheSavePoints() {
        reader.text("save 900 1\nsave".getBytes(UTF_8), "redis.conf");
        assertThat(value("save")).isEmpty();
    }

    @Test
    void includesAreReadInPlaceAndALoopIsAnError(@TempDir Path directory) throws IOException {
        config.set("dir", Text.toWire(directory.toString()));
        Files.writeString(directory.resolve("a.inc"), "hz 20\nport 1");
        Files.writeString(directory.resolve("b.inc"), "hz 30");
        reader.file(Files.writeString(directory.resolve("main.conf"), "include *.inc\nport 2"));
        assertThat(List.of(value("hz"), value("port"))).containsExactly("30", "2");
        Path loop = Files.writeString(directory.resolve("loop.conf"), "include loop.conf");
        assertThatThrownBy(() -> reader.file(loop)).hasMessageEndingWith("does a file include itself?");
    }

    @Test
    void everyDefaultIsInCanonicalForm() {
        Parameters.all().forEach((name, parameter) -> {
            String initial = config.setting(name).text();
            config.set(name, initial);
            assertThat(config.setting(name).text()).as(name).isEqualTo(initial);
        });
    }
}
