package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class HyperLogLogTest {
    @Property(tries = 50, seed = "1")
    void eachRegisterKeepsItsHighestRankInEitherForm(@ForAll long seed) {
        Random random = new Random(seed);
        StringValue string = HyperLogLog.empty();
        int limit = 20 + random.nextInt(300);
        HyperLogLog counter = new HyperLogLog(string, limit);
        int[] model = new int[Registers.COUNT];
        for (int step = 0; step < 400; step++) {
            // Low ranks crowd around the two ends, so that runs meet.
            int index = Math.floorMod(random.nextInt(200) - 100, Registers.COUNT);
            int rank = 1 + random.nextInt(random.nextInt(200) == 0 ? Registers.TOP_RANK : 3);
            assertThat(counter.raise(index, rank)).isEqualTo(rank > model[index]);
            model[index] = Math.max(model[index], rank);
            assertThat(counter.isDense() || string.length() <= limit).isTrue();
        }
        Registers registers = counter.registers();
        assertThat(IntStream.range(0, Registers.COUNT).map(registers::get).toArray())
                .isEqualTo(model);
        assertThat(counter.count()).isEqualTo(registers.estimate());
    }

    @Property(tries = 300, seed = "1")
    void forgedRunsWorkOrGetRedisError(@ForAll long seed) {
        Random random = new Random(seed);
        StringValue forged = HyperLogLog.empty();
        byte[] runs = new byte[1 + random.nextInt(12)];
        random.nextBytes(runs);
        forged.write(HyperLogLog.HEADER + random.nextInt(3), Slice.of(runs));
        List<Consumer<HyperLogLog>> uses = List.of(
                HyperLogLog::count,
                HyperLogLog::makeDense,
                HyperLogLog::describeRuns,
                counter -> counter.raise(random.nextInt(Registers.COUNT), 1 + random.nextInt(40)));
        for (Consumer<HyperLogLog> use : uses) {
            StringValue string = forged.copy();
            HyperLogLog counter = new HyperLogLog(string, 20 + random.nextInt(20));
            counter.markStale();
            Slice before = string.view().copy();
            Throwable thrown = catchThrowable(() -> use.accept(counter));
            if (thrown != null) {
                assertThat(thrown).hasMessage("INVALIDOBJ Corrupted HLL object detected");
                assertThat(string.view()).isEqualTo(before);
            }
        }
    }

    @Test
    void runsThatAddUpOnlyInAnOverflowingIntAreCorrupt() {
        StringValue string = HyperLogLog.empty();
        string.write(string.length(), Slice.of("\u007f\u00ff".repeat(1 << 18)));
        HyperLogLog counter = new HyperLogLog(string, 0);
        counter.markStale();
        assertThat(catchThrowable(counter::count)).hasMessageStartingWith("INVALIDOBJ");
        assertThat(catchThrowable(counter::makeDense)).hasMessageStartingWith("INVALIDOBJ");
    }

    /** Debian's Redis 7.0.15 refuses it too. */
    @Test
    void aRankedRunPastTheLastRegisterIsCorrupt() {
        StringValue string = HyperLogLog.empty();
        string.write(string.length(), Slice.of("\u0080"));
        assertThat(catchThrowable(new HyperLogLog(string, 0)::registers)).hasMessageStartingWith("INVALIDOBJ");
    }

    /** The lengths and counts are those of Redis 7.4.1 for the same decimal elements. */
    @Test
    void countsAsRedisDoesAtEverySize() {
        long[][] expected = {
            {100, 287, 100},
            {1000, 1923, 1001},
            {1600, 2926, 1611},
            {1800, 12304, 1805},
            {10000, 12304, 9987},
            {50000, 12304, 50354},
            {300000, 12304, 301169}
        };
        StringValue string = HyperLogLog.empty();
        HyperLogLog counter = new HyperLogLog(string, 3000);
        long added = 0;
        for (long[] row : expected) {
            for (; added < row[0]; added++) {
                counter.add(Slice.of(added));
            }
            assertThat(new long[] {added, string.length(), counter.count()}).isEqualTo(row);
        }
    }
}
