package io.github.embeddedredis.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.aof.AofTarget;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Where Jazzer enters. Its arguments are a target's name and a directory, which gets the seeds. {@code .ci/fuzz} runs it. */
public final class Fuzz {
    private static Target target;

    private Fuzz() {}

    static Target open(String name, Path directory) {
        return switch (name) {
            case "resp" -> new RespTarget();
            case "rdb" -> new RdbTarget.File(directory);
            case "restore" -> new RdbTarget.Payload(directory);
            case "aof" -> new AofTarget(directory);
            case "config" -> new ConfigTarget(directory);
            case "fixture" -> new FixtureTarget();
            case "lua" -> LuaTarget.source();
            case "patterns" -> LuaTarget.patterns();
            case "cjson" -> LuaTarget.json();
            case "cmsgpack" -> LuaTarget.messagePack();
            case "struct" -> LuaTarget.struct();
            case "jsonpath" -> new JsonPathTarget();
            default -> throw new IllegalArgumentException("There is no target '" + name + "'");
        };
    }

    public static void fuzzerInitialize(String[] args) throws Exception {
        target = open(args[0], Path.of(args[1]));
        List<String> seeds = target.seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.writeString(Path.of(args[1], "corpus", "seed-" + i), seeds.get(i), ISO_8859_1);
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        target.accepts(new String(input, ISO_8859_1));
    }

    public static void fuzzerTearDown() {
        target.close();
    }
}
