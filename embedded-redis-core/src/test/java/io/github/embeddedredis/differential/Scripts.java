package io.github.embeddedredis.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/** The ways in which a script calls the command that it is given. */
final class Scripts {
    private static final String CALL = "return redis.call(unpack(ARGV))";
    private static final String LIBRARY = """
            #!lua name=differential
            local function run(keys, args) return redis.call(unpack(args)) end
            redis.register_function('run', run)
            redis.register_function{function_name='read', callback=run, flags={'no-writes'}}""";

    static final List<Command> SETUP =
            List.of(Command.of("SCRIPT", "LOAD", CALL), Command.of("FUNCTION", "LOAD", LIBRARY));
    static final List<List<String>> CALLERS = List.of(
            List.of("EVAL", CALL, "0"),
            List.of("EVAL", "return redis.pcall(unpack(ARGV))", "0"),
            List.of("EVAL", "redis.setresp(3) " + CALL, "0"),
            List.of("EVAL", "#!lua\nredis.setresp(3) return redis.pcall(unpack(ARGV))", "0"),
            List.of("EVALSHA", sha1(), "0"),
            List.of("FCALL", "run", "0"),
            List.of("EVAL_RO", CALL, "0"),
            List.of("EVALSHA_RO", sha1(), "0"),
            List.of("FCALL_RO", "read", "0"));

    private Scripts() {}

    private static String sha1() {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(CALL.getBytes(ISO_8859_1)));
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("Every JDK has SHA-1", impossible);
        }
    }
}
