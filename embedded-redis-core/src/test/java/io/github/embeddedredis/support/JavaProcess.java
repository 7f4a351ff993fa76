package io.github.embeddedredis.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.Main;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A JVM of its own with the core's classes, for what a test cannot do inside this one. */
public final class JavaProcess implements AutoCloseable {
    private final Process process;
    private final Path output;

    public JavaProcess(Path directory, String... arguments) throws IOException {
        this(List.of(), directory, arguments);
    }

    /** The launcher is a command that runs the rest of its arguments. */
    public JavaProcess(List<String> launcher, Path directory, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-cp", classesOf(Main.class)));
        // These JVMs end before the optimizing compiler has paid for itself.
        command.add("-XX:TieredStopAtLevel=1");
        command.addAll(List.of(arguments));
        output = Files.createTempFile(directory, "output", ".txt");
        process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    public static String classesOf(Class<?> type) {
        return Path.of(URI.create(
                        type.getProtectionDomain().getCodeSource().getLocation().toString()))
                .toString();
    }

    public Process process() {
        return process;
    }

    public String output() throws IOException {
        return Files.readString(output);
    }

    public void awaitOutput(String text) {
        Servers.eventually(() -> assertThat(output()).contains(text));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
