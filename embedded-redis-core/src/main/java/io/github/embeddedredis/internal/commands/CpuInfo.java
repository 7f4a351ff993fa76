package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.util.Doubles;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** The section CPU of {@code INFO}. The process is the host's, so only the loop's thread counts. */
final class CpuInfo {
    private CpuInfo() {}

    static void write(InfoText info) {
        // A runtime image may lack the module that tells.
        if (ModuleLayer.boot().findModule("java.management").isEmpty()) {
            return;
        }
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        if (threads.isCurrentThreadCpuTimeSupported() && threads.isThreadCpuTimeEnabled()) {
            long user = threads.getCurrentThreadUserTime();
            long system = Math.max(0, threads.getCurrentThreadCpuTime() - user);
            seconds(info, "", system, user);
            seconds(info, "_children", 0, 0);
            seconds(info, "_main_thread", system, user);
        }
    }

    private static void seconds(InfoText info, String suffix, long systemNanos, long userNanos) {
        info.field("used_cpu_sys" + suffix, Doubles.formatFixed(systemNanos / 1e9, 6));
        info.field("used_cpu_user" + suffix, Doubles.formatFixed(userNanos / 1e9, 6));
    }
}
