package io.github.embeddedredis.internal.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** How many files and sockets this process may have open. */
public final class DescriptorLimit {
    private static final String ROW = "Max open files";

    private DescriptorLimit() {}

    /** Returns the limit, or {@link Long#MAX_VALUE} where there is none or it cannot be read. */
    public static long current() {
        // Linux's file comes first because the management beans take tens of milliseconds to load.
        try (InputStream in = new FileInputStream("/proc/self/limits")) {
            String limits = new String(in.readAllBytes(), US_ASCII);
            int row = limits.indexOf(ROW);
            return row < 0
                    ? Long.MAX_VALUE
                    : Numbers.parse(
                            Slice.of(Text.words(limits.substring(row + ROW.length()))
                                    .get(0)),
                            Long.MAX_VALUE);
        } catch (IOException notLinux) {
            return ModuleLayer.boot().findModule("jdk.management").isPresent() ? Managed.limit() : Long.MAX_VALUE;
        }
    }

    /** A class of its own, so that it is loaded only where the module is present. */
    private static final class Managed {
        static long limit() {
            return java.lang.management.ManagementFactory.getOperatingSystemMXBean()
                                    instanceof com.sun.management.UnixOperatingSystemMXBean unix
                            && unix.getMaxFileDescriptorCount() > 0
                    ? unix.getMaxFileDescriptorCount()
                    : Long.MAX_VALUE;
        }
    }
}
