package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.script.Scripts;

/** The section Memory of {@code INFO}. */
record MemoryInfo(Config config, Scripts scripts, ServerControl server) {
    /** The heap is the whole JVM's: the server shares it with its host. */
    void write(InfoText info) {
        info.size("used_memory", server.usedMemory());
        info.field("used_memory_scripts_eval", scripts.scriptBytes());
        info.field("number_of_cached_scripts", scripts.scriptCount());
        info.field("number_of_functions", scripts.functionCount());
        info.field("number_of_libraries", scripts.libraryCount());
        info.field("used_memory_functions", scripts.libraryBytes());
        info.size("used_memory_scripts", scripts.scriptBytes() + scripts.libraryBytes());
        info.size("maxmemory", config.setting("maxmemory").number());
        info.setting("maxmemory_policy", "maxmemory-policy");
        info.field("mem_allocator", "jvm");
    }
}
