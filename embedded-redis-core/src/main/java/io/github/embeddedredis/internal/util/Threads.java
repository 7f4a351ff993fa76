package io.github.embeddedredis.internal.util;

/** Helps with the threads that a server starts for itself. */
public final class Threads {
    private Threads() {}

    /** Waits until a thread has ended. An interrupt is kept for the caller. */
    public static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException later) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
