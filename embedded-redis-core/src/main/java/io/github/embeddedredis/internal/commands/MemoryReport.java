package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.keyspace.Database;

/**
 * The memory account at one moment, in bytes.
 *
 * @param used all that the server holds
 * @param peak the most that it has held
 * @param dataset what keys and values hold
 * @param clients what clients hold
 * @param resizing what the key tables will free when their resizing ends
 */
record MemoryReport(long used, long peak, long dataset, long clients, long resizing) {
    static MemoryReport of(Call call) {
        MemoryAccount account = call.memory().account();
        long dataset = 0;
        long resizing = 0;
        long used = account.used();
        for (Database database : call.keyspace().databases()) {
            dataset += database.account().datasetBytes();
            resizing += database.account().resizeBytes();
        }
        return new MemoryReport(used, account.peak(), dataset, account.clients(), resizing);
    }

    long overhead() {
        return used - dataset;
    }

    long sinceStartup() {
        return used - MemoryAccount.STARTUP_BYTES;
    }

    double peakPercent() {
        return 100.0 * used / peak;
    }

    double datasetPercent() {
        return 100.0 * dataset / sinceStartup();
    }
}
