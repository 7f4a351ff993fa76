package io.github.embeddedredis.internal.config;

import java.util.Collection;

/** Finds the name that a mistyped one was meant to be. */
final class Spelling {
    private Spelling() {}

    /** Dashes and underscores do not count. */
    static String nearest(String name, Collection<String> known) {
        String nearest = "";
        int least = Integer.MAX_VALUE;
        for (String candidate : known) {
            int distance = editDistance(name.replaceAll("[-_]", ""), candidate.replaceAll("[-_]", ""));
            if (distance < least) {
                least = distance;
                nearest = candidate;
            }
        }
        return nearest;
    }

    /** Counts insertions, deletions, changes, and swaps of neighbours. */
    private static int editDistance(String from, String to) {
        int rows = Math.min(from.length(), 100);
        int[][] cost = new int[rows + 1][to.length() + 1];
        for (int i = 0; i <= rows; i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int change = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[rows][to.length()];
    }
}
