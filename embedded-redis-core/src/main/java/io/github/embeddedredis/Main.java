package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.ConfigReader;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.net.ListenError;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.server.Durable;
import io.github.embeddedredis.internal.server.Endpoint;
import io.github.embeddedredis.internal.server.Instance;
import io.github.embeddedredis.internal.server.Ports;
import io.github.embeddedredis.internal.server.StandaloneLog;
import io.github.embeddedredis.internal.server.StopSignals;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Version;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Runs the server on its own, with the arguments of {@code redis-server}. */
public final class Main {
    private static final String USAGE = """
            Usage: java -jar embedded-redis-core.jar [redis.conf] [--name value ...] [-]
                   java -jar embedded-redis-core.jar --version | --help

            Runs a Redis-compatible server, by default on port 6379 of the loopback interface.

              redis.conf      a configuration file
              --name value    any redis.conf parameter, which wins over the file
              -               read further configuration from standard input

            Examples:
              java -jar embedded-redis-core.jar --port 7777 --maxclients 100 --hz 50
              java -jar embedded-redis-core.jar /etc/redis/redis.conf --loglevel verbose
            """;

    private static final long TICK_NANOS = 50_000_000;
    private static final int TICKS_PER_RETRY = 100;

    private Main() {}

    /**
     * Runs until {@code SHUTDOWN}, SIGTERM or SIGINT. The exit status is 0 then, and 1 if the server could not start.
     *
     * @param args an optional configuration file, then {@code --name value} for any parameter
     */
    public static void main(String[] args) {
        String first = args.length == 0 ? "" : args[0];
        if (first.equals("--help") || first.equals("-h")) {
            System.out.print(USAGE);
        } else if (first.equals("--version") || first.equals("-v")) {
            System.out.println(
                    "Embedded Redis " + Version.library() + ", compatible with Redis server v=" + Version.REDIS);
        } else {
            try {
                run(configure(args));
            } catch (ConfigError error) {
                System.err.println("*** FATAL CONFIG FILE ERROR ***");
                System.err.println(error.explanation());
                if (!error.nearestName().isEmpty()) {
                    System.err.println("Bad directive or wrong number of arguments");
                }
                System.exit(1);
            } catch (IOException failure) {
                System.err.println(Text.oneLine("Could not start: " + failure.getMessage()));
                System.exit(1);
            }
        }
    }

    private static Config configure(String[] args) throws IOException {
        Config config = new Config();
        ConfigReader reader = new ConfigReader(config);
        List<String> options = new ArrayList<>(List.of(args));
        if (!options.isEmpty() && !options.get(0).startsWith("-")) {
            reader.file(Path.of(options.remove(0)));
        }
        if (options.remove("-")) {
            reader.text(System.in.readAllBytes(), "standard input");
        }
        reader.arguments(options);
        return config;
    }

    private static void run(Config config) throws IOException {
        Path logfile = config.path("logfile");
        PrintStream out = logfile == null
                ? System.out
                : new PrintStream(new FileOutputStream(logfile.toFile(), true), true, UTF_8);
        Log log = new Log(new StandaloneLog(out));
        Runtime runtime = Runtime.getRuntime();
        Instance instance = new Instance(
                Durable.create(config, Clock.systemUTC(), new SplittableRandom(), log, runtime.maxMemory()),
                Ports.standalone());
        // Read now, since the configuration belongs to the loop once that runs.
        Path pidfile = config.path("pidfile");
        Path socket = config.path("unixsocket");
        Setting onTerm = config.setting("shutdown-on-sigterm");
        Setting onInterrupt = config.setting("shutdown-on-sigint");
        instance.loadAlways();
        try {
            instance.start();
        } catch (ListenError error) {
            log.warning(String.valueOf(error.getMessage()));
            System.exit(1);
        }
        Path written = pidfile != null && writePid(pidfile, log) ? pidfile : null;
        runtime.addShutdownHook(new Thread() {
            @Override
            public void run() {
                finish(instance, Text.words(onTerm.text()), log, written);
            }
        });
        StopSignals signals = new StopSignals(instance, log, () -> runtime.halt(1));
        signals.handle("TERM", onTerm);
        signals.handle("INT", onInterrupt);
        log.notice("Server initialized");
        try {
            instance.awaitReady();
        } catch (StorageError alreadyLogged) {
            System.exit(1);
        }
        Endpoint endpoint = instance.endpoint();
        if (endpoint.plainPort() != 0) {
            log.notice("Ready to accept connections tcp on " + endpoint.host() + ", port " + endpoint.plainPort());
        }
        if (endpoint.tlsPort() != 0) {
            log.notice("Ready to accept connections tls on " + endpoint.host() + ", port " + endpoint.tlsPort());
        }
        if (socket != null) {
            log.notice("Ready to accept connections unix on " + socket);
        }
        instance.awaitStop();
    }

    private static boolean writePid(Path pidfile, Log log) {
        try {
            Files.writeString(pidfile, ProcessHandle.current().pid() + "\n");
            return true;
        } catch (IOException failure) {
            log.warning("Failed to write PID file: " + failure);
            return false;
        }
    }

    /** The last work of the process. A signal that was left to the JVM comes here with the server still running. */
    private static void finish(Instance instance, List<String> options, Log log, @Nullable Path pidfile) {
        if (instance.isRunning()) {
            log.notice("Received a signal to stop, scheduling shutdown...");
        }
        // The exit cannot be called off, so it is put off for as long as it would lose data.
        for (long tick = 0; instance.isRunning(); tick++) {
            if (tick % TICKS_PER_RETRY == 0 && instance.tryShutDown(options)) {
                break;
            }
            LockSupport.parkNanos(TICK_NANOS);
        }
        instance.close();
        if (pidfile != null && !pidfile.toFile().delete()) {
            log.verbose("The PID file was already gone");
        }
        log.warning("Redis is now ready to exit, bye bye...");
        Runtime.getRuntime().halt(instance.hasFailed() ? 1 : 0);
    }
}
