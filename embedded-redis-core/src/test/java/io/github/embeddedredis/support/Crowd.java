package io.github.embeddedredis.support;

import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** Fifty threads that start the same work at the same moment. */
public final class Crowd {
    public static final int SIZE = 50;

    /** The work of one thread, which has a number below {@link #SIZE}. */
    public interface Work {
        void run(int thread) throws Exception;
    }

    private Crowd() {}

    /** Returns when all have finished. The first failure is thrown at once, since the others may wait for ever. */
    public static void run(Work work) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(SIZE);
        try {
            var finished = new ExecutorCompletionService<Integer>(threads);
            CyclicBarrier start = new CyclicBarrier(SIZE);
            IntStream.range(0, SIZE)
                    .forEach(thread -> finished.submit(() -> {
                        start.await();
                        work.run(thread);
                        return thread;
                    }));
            for (int i = 0; i < SIZE; i++) {
                finished.take().get();
            }
        } finally {
            threads.shutdownNow();
        }
    }
}
