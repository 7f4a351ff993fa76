package io.github.embeddedredis.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Sends the same random commands to this server and to the real Redis that {@code -Dredis.server} names. It takes seeds
 * from {@code -Ddifferential.seed} on, until {@code -Ddifferential.commands} commands have been compared.
 */
@EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
class DifferentialTest {
    // Enough for every option to be accepted at least once.
    private static final long QUICK = 200_000;

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void answersAsRedisDoes(@TempDir Path directory) throws IOException {
        long commands = Long.getLong("differential.commands", QUICK);
        try (RealRedis real = new RealRedis(directory)) {
            String series = Stream.of("7.0", "7.4")
                    .filter(real::isOfSeries)
                    .findFirst()
                    .orElseThrow(() -> new AssertionError("This test needs Redis 7.0 or 7.4"));
            Changes changes = new Changes(series);
            try (EmbeddedRedis embedded = EmbeddedRedis.builder()
                            .redisVersion(series)
                            .config("enable-debug-command", "yes")
                            .start();
                    Player player = new Player(real.port(), embedded.port(), changes);
                    Wire manual = new Wire(real.port())) {
                Campaign campaign = new Campaign(player, changes, Long.getLong("differential.seed", 0));
                campaign.run(commands);
                System.out.println("Redis " + series + ": " + campaign);
                Path report = Files.writeString(
                        Path.of("target", "differential-" + series + ".cases"), String.join("\n", campaign.cases()));
                assertThat(campaign.cases())
                        .as("the differences, also in %s", report)
                        .isEmpty();
                if (commands >= QUICK) {
                    assertThat(String.join(", ", campaign.coverage().missing(series, manual)))
                            .as("never accepted by Redis")
                            .isEmpty();
                }
            }
        }
    }
}
