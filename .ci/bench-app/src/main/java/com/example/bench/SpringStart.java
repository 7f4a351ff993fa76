package com.example.bench;

import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** Compares the start of an application with Spring Data Redis in a fresh JVM, with the starter's jars and without. */
public final class SpringStart {
    private static final int RUNS = 21;
    private static final String OTHERS = "(jedis|luaj|jmh|embedded-redis-\\d).*";

    private SpringStart() {}

    public static void main(String[] args) throws Exception {
        List<Double> with = new ArrayList<>();
        List<Double> without = new ArrayList<>();
        List<Double> added = new ArrayList<>();
        for (int run = 0; run < RUNS; run++) {
            with.add(Child.run(jar -> !jar.matches(OTHERS), Application.class));
            without.add(Child.run(jar -> !jar.matches(OTHERS) && !jar.startsWith("embedded-redis"), Application.class));
            added.add(with.get(run) - without.get(run));
        }
        System.out.printf(
                "Spring Boot starts in %.0f ms with the starter and %.0f ms without. The median difference is %.0f ms.%n",
                Child.median(with), Child.median(without), Child.median(added));
    }

    @EnableAutoConfiguration
    public static class Application {
        public static void main(String[] args) {
            long start = System.nanoTime();
            SpringApplication.run(Application.class, args);
            Child.report(System.nanoTime() - start);
            Runtime.getRuntime().halt(0);
        }
    }
}
