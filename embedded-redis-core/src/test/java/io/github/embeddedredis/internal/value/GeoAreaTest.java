package io.github.embeddedredis.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class GeoAreaTest {
    @Property(tries = 100, seed = "1")
    void aSearchOfCellsFindsWhatMeasuringEveryPlaceFinds(@ForAll long seed) {
        Random random = new Random(seed);
        GeoPoint centre =
                new GeoPoint(random.nextBoolean() ? 179.999 : random.nextDouble(-180, 180), random.nextDouble(-70, 70));
        double degrees = Math.pow(10, random.nextDouble(-3, 1));
        SortedSetValue set = new SortedSetValue(Packing.of("zset", new Config(), new Entropy(new SplittableRandom(1))));
        for (int i = 0; i < 200; i++) {
            GeoPoint point = new GeoPoint(
                    Math.IEEEremainder(centre.longitude() + random.nextDouble(-degrees, degrees), 360),
                    centre.latitude() + random.nextDouble(-degrees, degrees));
            set.put(Slice.of(i), point.score());
        }
        double radius = degrees * random.nextDouble(40_000, 100_000);
        List<Slice> near = new ArrayList<>();
        set.forEach((member, score) -> {
            if (centre.distanceTo(GeoPoint.ofScore(score)) <= radius) {
                near.add(member);
            }
        });
        assertThat(GeoArea.circle(centre, radius, 1).search(set, Long.MAX_VALUE))
                .extracting(GeoArea.Hit::member)
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(near);
    }
}
