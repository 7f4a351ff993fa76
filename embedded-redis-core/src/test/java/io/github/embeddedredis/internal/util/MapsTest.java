package io.github.embeddedredis.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MapsTest {
    @Test
    void onlyAnEmptyMapIsReplacedAndTheNewOneKeepsOrder() {
        Map<String, Integer> used = new HashMap<>(Map.of("a", 1));
        assertThat(Maps.renewedIfEmpty(used)).isSameAs(used);

        used.clear();
        Map<String, Integer> renewed = Maps.renewedIfEmpty(used);
        renewed.put("b", 1);
        renewed.put("a", 2);
        assertThat(renewed).isNotSameAs(used);
        assertThat(renewed.keySet()).containsExactly("b", "a");
    }
}
