package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.Doubles;

/** The section Memory of {@code INFO}. A JVM's allocator and resident size are its host's, so those fields are left out. */
record MemoryInfo(Call call, Scripts scripts, AofInfo aof) {
    void write(InfoText info) {
        MemoryReport report = MemoryReport.of(call);
        info.size("used_memory", report.used());
        info.size("used_memory_peak", report.peak());
        info.field("used_memory_peak_perc", Doubles.formatFixed(report.peakPercent(), 2) + "%");
        info.field("used_memory_overhead", report.overhead());
        info.field("used_memory_startup", MemoryAccount.STARTUP_BYTES);
        info.field("used_memory_dataset", report.dataset());
        info.field("used_memory_dataset_perc", Doubles.formatFixed(report.datasetPercent(), 2) + "%");
        info.size("total_system_memory", call.heap().size());
        info.size("used_memory_lua", scripts.scriptMachineBytes());
        info.field("used_memory_vm_eval", scripts.scriptMachineBytes());
        info.field("used_memory_scripts_eval", scripts.scriptBytes());
        info.field("number_of_cached_scripts", scripts.scriptCount());
        info.field("number_of_functions", scripts.functionCount());
        info.field("number_of_libraries", scripts.libraryCount());
        info.field("used_memory_vm_functions", scripts.functionMachineBytes());
        info.size("used_memory_vm_total", scripts.scriptMachineBytes() + scripts.functionMachineBytes());
        info.field("used_memory_functions", scripts.libraryBytes());
        info.size("used_memory_scripts", scripts.scriptBytes() + scripts.libraryBytes());
        info.size("maxmemory", call.memory().maxmemory());
        info.setting("maxmemory_policy", "maxmemory-policy");
        // The AOF's buffer is no part of used_memory.
        MemoryAccount account = call.memory().account();
        info.field("mem_not_counted_for_evict", account.notCounted());
        info.field("mem_replication_backlog", account.backlog());
        info.field("mem_total_replication_buffers", account.backlog() + account.replicas());
        info.field("mem_clients_slaves", account.replicas());
        info.field("mem_clients_normal", report.clients());
        info.field("mem_cluster_links", 0);
        info.field("mem_aof_buffer", aof.bufferBytes());
        info.field("mem_allocator", "jvm");
        info.field("mem_overhead_db_hashtable_rehashing", report.resizing());
        info.field("active_defrag_running", 0);
        // What is deleted belongs to the garbage collector at once.
        info.field("lazyfree_pending_objects", 0);
        info.counter("lazyfreed_objects", Counter.LAZYFREED_OBJECTS);
    }
}
