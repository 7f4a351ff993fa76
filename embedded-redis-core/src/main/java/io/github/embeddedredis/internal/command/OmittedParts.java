package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.HashSet;
import java.util.Set;

/** The parts of Redis 8 that this server does not include. Their commands are unknown, and the log says why, once a part. */
public final class OmittedParts {
    private static final int LONGEST_NAME = 32;
    private static final Set<String> VECTOR_COMMANDS = Set.copyOf(
            Text.words("vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim"));

    private final Set<String> reported = new HashSet<>();

    /** Takes the name of a command that was not found. */
    public void report(Slice command, Log log) {
        String name = command.length() > LONGEST_NAME ? "" : command.keyword();
        String part = switch (name.substring(0, name.indexOf('.') + 1)) {
            case "ft.", "_ft." -> "Search (FT.*)";
            case "ts." -> "Time series (TS.*)";
            case "bf.", "cf.", "cms.", "tdigest.", "topk." ->
                "Probabilistic types (BF.*, CF.*, CMS.*, TDIGEST.*, TOPK.*)";
            default -> VECTOR_COMMANDS.contains(name) ? "Vector sets (VADD, VSIM and the like)" : null;
        };
        if (part != null && reported.add(part)) {
            log.warning(part + ": this part of Redis is not included, so its commands are unknown");
        }
    }
}
