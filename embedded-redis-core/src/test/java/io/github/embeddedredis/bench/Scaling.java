package io.github.embeddedredis.bench;

import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures how the cost of single-element commands grows from a collection of 100,000 to one of a million. It is no
 * test; docs/performance.md says how to run it.
 */
public final class Scaling {
    private static final int PIPELINE = 100;
    private static final int BATCHES = 1000;
    private static final int ROUNDS = 5;

    /** K is the key and N a random element. Each workload leaves its collection's size as it was. */
    private static final String[][] WORKLOADS = {
        {"RPUSH K N", "LPUSH K N\r\nRPOP K"},
        {"HSET K N v", "HSET K N w\r\nHGET K N"},
        {"SADD K mN", "SREM K mN\r\nSADD K mN"},
        {"ZADD K N mN", "ZINCRBY K N mN\r\nZRANK K mN"},
        {"ZADD K N mN", "ZRANGE K N N\r\nZCOUNT K 0 N"},
        {"XADD K N-1 f v", "XRANGE K N + COUNT 1\r\nXREVRANGE K N - COUNT 1"},
    };

    private Scaling() {}

    /** Takes the loopback port of a server that it may flush, so that a real Redis can be measured the same way. */
    public static void main(String[] args) throws IOException {
        try (Wire wire = new Wire(Integer.parseInt(args[0]))) {
            for (String[] workload : WORKLOADS) {
                wire.call("FLUSHALL");
                fill(wire, workload[0], 100_000);
                fill(wire, workload[0], 1_000_000);
                double[] ratios = new double[ROUNDS + 1];
                for (int round = 0; round <= ROUNDS; round++) {
                    ratios[round] = (double) time(wire, workload[1], 1_000_000) / time(wire, workload[1], 100_000);
                }
                // The first round is the warm-up.
                Arrays.sort(ratios, 1, ratios.length);
                System.out.printf("%-48s %.2f%n", workload[1].replace("\r\n", "; "), ratios[1 + ROUNDS / 2]);
            }
        }
    }

    private static void fill(Wire wire, String command, int size) throws IOException {
        for (int from = 0; from < size; from += 1000) {
            exchange(wire, batch(command, size, IntStream.range(from, from + 1000)), 1000);
        }
    }

    private static long time(Wire wire, String commands, int size) throws IOException {
        Random random = new Random(size);
        List<String> batches = Stream.generate(() -> batch(commands, size, random.ints(PIPELINE / 2, 0, size)))
                .limit(BATCHES)
                .toList();
        long start = System.nanoTime();
        for (String batch : batches) {
            exchange(wire, batch, PIPELINE);
        }
        return System.nanoTime() - start;
    }

    private static String batch(String template, int size, IntStream elements) {
        String keyed = template.replace(" K", " k" + size);
        return elements.mapToObj(n -> keyed.replace(" N", " " + n).replace(" mN", " m" + n) + "\r\n")
                .collect(Collectors.joining());
    }

    private static void exchange(Wire wire, String requests, int replies) throws IOException {
        wire.write(requests);
        for (int i = 0; i < replies; i++) {
            String reply = wire.read();
            if (reply.startsWith("-")) {
                throw new IllegalStateException(reply);
            }
        }
    }
}
