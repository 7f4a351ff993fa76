package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.commands.Families;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Parameter;
import io.github.embeddedredis.internal.config.Parameters;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.net.DescriptorLimit;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Resources;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keeps the two tables in step with the handlers, the docs, and Redis's reference tables where those are at hand. */
class TablesTest {
    private static List<String> reference(String name) throws IOException {
        Path file = Path.of("../../shared/reference", name);
        assumeTrue(Files.exists(file), "the reference tables are not beside the project");
        return Files.readAllLines(file).stream()
                .filter(line -> !line.startsWith("#"))
                .toList();
    }

    @Test
    void everyCommandHasAHandler() {
        Config config = new Config();
        Entropy entropy = new Entropy(new SplittableRandom(1));
        Families families = new Families(
                config,
                entropy,
                new Scripts(1 << 20),
                null,
                null,
                null,
                new Interests(
                        new Keyspace(config, new ServerTime(Clock.systemUTC()), entropy),
                        config,
                        new Scripts(1 << 20),
                        1 << 20),
                null);
        assertThat(CommandTable.redis().all())
                .filteredOn(command -> !command.isContainer() || command.acceptsCount(1))
                .allSatisfy(command -> assertThat(families.link(command)).isNotNull());
    }

    @Test
    void everyCommandHasRedissMetadata() throws IOException {
        assertThat(Resources.lines(CommandTable.class, "commands.tsv"))
                .filteredOn(line -> !line.startsWith("[") && !line.split("\t")[2].startsWith("8."))
                .containsExactlyInAnyOrderElementsOf(reference("commands.tsv"));
    }

    @Test
    void aRuleMayNameEveryCommandOfRedis() throws IOException {
        assertThat(reference("commands.tsv").stream().map(line -> line.split("\t")[0]))
                .filteredOn(name -> CommandTable.redis().findByFullName(Slice.of(name)) == null)
                .isEmpty();
    }

    @Test
    void everyParameterOfRedisIsKnownWithItsDefault() throws IOException {
        Map<String, String> expected = new HashMap<>();
        reference("config.tsv")
                .forEach(line -> expected.put(line.split("\t")[0], line.substring(line.indexOf('\t') + 1)));
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            expected.putAll(Map.of(
                    "bind",
                    "127.0.0.1 -::1",
                    "save",
                    "",
                    "port",
                    "" + redis.port(),
                    "dir",
                    System.getProperty("user.dir")));
            expected.put("maxclients", "" + Math.min(10_000, DescriptorLimit.current() - 32));
            Map<String, String> actual = new HashMap<>();
            redis.call("CONFIG", "GET", "*").asMap().forEach((name, value) -> actual.put(name, value.asString()));
            assertThat(actual).containsExactlyInAnyOrderEntriesOf(expected);
        }
    }

    @Test
    void theDocsListExactlyTheCommandsOfEachGroup() throws IOException {
        String section = Files.readString(Path.of("../docs/compatibility.md"))
                .split("## Commands\n")[1]
                .split("\n## ")[0];
        Map<String, List<String>> listed = new TreeMap<>();
        section.lines()
                .filter(line -> line.matches("\\| [a-z-]+ \\| `.*"))
                .forEach(row -> listed.put(
                        row.split(" ")[1],
                        Pattern.compile("`(.*?)`")
                                .matcher(row)
                                .results()
                                .map(name -> name.group(1))
                                .toList()));
        assertThat(listed)
                .isEqualTo(CommandTable.redis().all().stream()
                        .filter(command -> !command.name().endsWith("|help")
                                && (!command.isContainer() || command.acceptsCount(1)))
                        .sorted(Comparator.comparing(CommandSpec::name))
                        .collect(Collectors.groupingBy(
                                CommandSpec::group,
                                Collectors.mapping(
                                        command ->
                                                command.name().replace('|', ' ').toUpperCase(Locale.ROOT),
                                        Collectors.toList()))));
    }

    @Test
    void everyDataCommandOfRedisIsThere() throws IOException {
        assertThat(reference("commands.tsv").stream()
                        .map(line -> line.split("\t"))
                        .filter(row -> !List.of("cluster", "connection", "scripting", "server")
                                .contains(row[1]))
                        .map(row -> row[0])
                        .filter(name -> CommandTable.redis().findByFullName(Slice.of(name)) == null))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"ACTIVE, Parameters with an effect", "STORED, Stored only", "INACTIVE, Stored with a warning"})
    void theDocsListEachParameterUnderItsSupport(Parameter.Support support, String heading) throws IOException {
        String section = Files.readString(Path.of("../docs/configuration.md"))
                .split("## " + heading + "\n")[1]
                .split("\n## ")[0];
        assertThat(Parameters.all().values())
                .filteredOn(parameter -> parameter.support() == support)
                .allSatisfy(parameter -> assertThat(section).contains("`" + parameter.name() + "`"));
    }
}
