package com.example.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Compares the time until the first PING is answered, in a fresh JVM and in a warm one. The servers take turns. */
public final class Starts {
    private static final int FRESH_RUNS = 21;
    private static final int WARM_RUNS = 5;

    private Starts() {}

    public static void main(String[] args) throws Exception {
        // The names of each one's jars.
        Map<String, String> servers = new LinkedHashMap<>();
        servers.put("this", "embedded-redis-core.*");
        servers.put("jedis-mock", "(jedis|slf4j-api|luaj|commons-pool2|json-|gson|redis-authx).*");
        servers.put("native", "embedded-redis-\\d.*");
        servers.put("bare", "");
        Map<String, List<Double>> fresh = measure(servers, FRESH_RUNS, 1);
        Map<String, List<Double>> warm = measure(servers, WARM_RUNS, 200);
        System.out.printf("%-12s%10s%8s%10s%8s%n", "first PING", "fresh ms", "ratio", "warm ms", "ratio");
        for (String name : servers.keySet()) {
            System.out.printf(
                    "%-12s%10.1f%8.2f%10.2f%8.2f%n",
                    name,
                    Child.median(fresh.get(name)),
                    ratio(fresh, name),
                    Child.median(warm.get(name)),
                    ratio(warm, name));
        }
    }

    private static double ratio(Map<String, List<Double>> millis, String name) {
        return Child.median(millis.get(name)) / Child.median(millis.get("jedis-mock"));
    }

    private static Map<String, List<Double>> measure(Map<String, String> servers, int runs, int starts)
            throws Exception {
        Map<String, List<Double>> millis = new LinkedHashMap<>();
        for (int run = 0; run < runs; run++) {
            for (Map.Entry<String, String> server : servers.entrySet()) {
                String name = server.getKey();
                int count = name.equals("native") ? Math.min(starts, 10) : starts;
                millis.computeIfAbsent(name, unused -> new ArrayList<>())
                        .add(Child.run(
                                jar -> jar.matches(server.getValue()), FirstPing.class, name, Integer.toString(count)));
            }
        }
        return millis;
    }
}
