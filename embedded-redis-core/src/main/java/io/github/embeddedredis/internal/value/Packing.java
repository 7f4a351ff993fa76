package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;

/**
 * When a small collection stops being packed into one array.
 *
 * @param maxEntries the most elements of a packed collection
 * @param maxLength the most bytes of an element in it
 * @param entropy the source of chance for the large form
 */
public record Packing(Setting maxEntries, Setting maxLength, Entropy entropy) {
    /** Reads the {@code <type>-max-listpack-*} parameters. */
    public static Packing of(String type, Config config, Entropy entropy) {
        return new Packing(
                config.setting(type + "-max-listpack-entries"), config.setting(type + "-max-listpack-value"), entropy);
    }

    public boolean fits(int entries) {
        return entries <= maxEntries.number();
    }

    public boolean fits(Slice element) {
        return element.length() <= maxLength.number();
    }
}
