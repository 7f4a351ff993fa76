package com.example.bench;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Runs a class in a fresh JVM with default flags, and with only the libraries that it needs. */
final class Child {
    private static final String RESULT = "result ";

    private Child() {}

    /** For the child: tells its parent a figure. */
    static void report(long nanos) {
        System.out.println(RESULT + nanos);
    }

    /** Returns the milliseconds that the child has reported. */
    static double run(Predicate<String> library, Class<?> main, String... arguments)
            throws IOException, InterruptedException {
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !entry.endsWith(".jar")
                        || library.test(Path.of(entry).getFileName().toString()))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-cp", classPath, main.getName()));
        command.addAll(List.of(arguments));
        Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
        List<String> lines = child.inputReader().lines().toList();
        child.waitFor();
        return lines.stream()
                .filter(line -> line.startsWith(RESULT))
                .mapToDouble(line -> Long.parseLong(line.substring(RESULT.length())) / 1e6)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(String.join("\n", lines)));
    }

    static double median(List<Double> figures) {
        return figures.stream().sorted().toList().get(figures.size() / 2);
    }
}
