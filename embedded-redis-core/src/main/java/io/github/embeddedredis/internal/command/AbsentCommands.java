package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.util.Text;
import java.util.Set;

/**
 * The commands of Redis 7.4 that this server lacks. Rules and renames from production name them, mostly to forbid them,
 * and must load all the same.
 */
public final class AbsentCommands {
    private static final Set<String> NAMES = Set.copyOf(Text.words("""
            cluster|addslots cluster|addslotsrange cluster|bumpepoch \
            cluster|count-failure-reports cluster|countkeysinslot cluster|delslots cluster|delslotsrange \
            cluster|failover cluster|flushslots cluster|forget cluster|getkeysinslot cluster|help cluster|info \
            cluster|keyslot cluster|links cluster|meet cluster|myid cluster|myshardid cluster|nodes cluster|replicas \
            cluster|replicate cluster|reset cluster|saveconfig cluster|set-config-epoch cluster|setslot \
            cluster|shards cluster|slaves cluster|slots"""));

    private AbsentCommands() {}

    /** Takes a lower-case name, such as {@code psync} or {@code cluster|meet}. */
    public static boolean contains(String name) {
        return NAMES.contains(name);
    }
}
