package io.github.embeddedredis.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A target that refused or took everything would let a fuzzer run in vain. */
class TargetsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "resp",
                "rdb",
                "restore",
                "aof",
                "config",
                "fixture",
                "lua",
                "patterns",
                "cjson",
                "cmsgpack",
                "struct",
                "jsonpath"
            })
    void acceptsMostSeedsAndRefusesNonsense(String name, @TempDir Path directory) throws Exception {
        try (Target target = Fuzz.open(name, directory)) {
            List<String> seeds = target.seeds();
            int accepted = 0;
            for (String seed : seeds) {
                accepted += target.accepts(seed) ? 1 : 0;
            }
            assertThat(accepted).isGreaterThan(seeds.size() * 3 / 4);
            assertThat(target.accepts("\301[\"\n\301")).isFalse();
        }
    }
}
