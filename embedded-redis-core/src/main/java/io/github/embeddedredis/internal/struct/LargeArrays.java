package io.github.embeddedredis.internal.struct;

import com.sun.management.HotSpotDiagnosticMXBean;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.lang.management.ManagementFactory;

/**
 * A collector that works in regions gives a large array whole regions of its own. Under G1 on a small heap, a value of
 * one megabyte takes two. Asking the JVM is slow, so this class is loaded only for the first such array.
 */
final class LargeArrays {
    private static final long MEGABYTE = 1 << 20;
    private static final long LARGEST_REGION = 32 * MEGABYTE;
    private static final Regions REGIONS = regions(Runtime.getRuntime().maxMemory());

    /** An array of more than {@code threshold} bytes takes a multiple of {@code size}. If it is pinned, it is never moved to close a gap. */
    private record Regions(long threshold, long size, boolean pinned) {}

    private LargeArrays() {}

    static long occupied(long bytes) {
        return bytes <= REGIONS.threshold ? bytes : (bytes + REGIONS.size - 1) / REGIONS.size * REGIONS.size;
    }

    static long mostPinned(long bytes) {
        return REGIONS.pinned ? (bytes + REGIONS.size / 2) / REGIONS.size : 0;
    }

    private static Regions regions(long heap) {
        if (option("UseSerialGC").equals("true") || option("UseParallelGC").equals("true")) {
            return new Regions(Long.MAX_VALUE, 1, false);
        }
        if (option("UseZGC").equals("true")) {
            return new Regions(share(heap, 32, 2 * MEGABYTE) / 8, 2 * MEGABYTE, false);
        }
        if (option("UseShenandoahGC").equals("true")) {
            long region = share(heap, 2048, MEGABYTE / 4);
            return new Regions(region, region, true);
        }
        // G1 is the default, and so the guess for a JVM that does not tell.
        long told = Numbers.parse(Slice.of(option("G1HeapRegionSize")), 0);
        long region = told > 0 ? told : share(heap, 2048, MEGABYTE);
        return new Regions(region / 2, region, true);
    }

    private static long share(long heap, int divisor, long least) {
        return Math.max(least, Math.min(Long.highestOneBit(heap / divisor), LARGEST_REGION));
    }

    private static String option(String name) {
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return vm == null ? "" : vm.getVMOption(name).getValue();
        } catch (IllegalArgumentException | SecurityException | LinkageError unknown) {
            return "";
        }
    }
}
