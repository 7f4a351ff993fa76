package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** LCS key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN] */
final class LcsCommand implements Family {
    /** A stretch of the subsequence that is unbroken in both strings. */
    private record Run(int inFirst, int inSecond, int length) {}

    private final Setting maxMemory;

    LcsCommand(Config config) {
        maxMemory = config.setting("proto-max-bulk-len");
    }

    @Override
    public Handler link(String name) {
        return this::lcs;
    }

    private void lcs(Call call) {
        Entry firstEntry = call.read(1);
        Entry secondEntry = call.read(2);
        Slice first = string(firstEntry);
        Slice second = string(secondEntry);
        boolean len = false;
        boolean idx = false;
        boolean withLength = false;
        long shortest = 0;
        for (int i = 3; i < call.argc(); i++) {
            if (call.arg(i).is("len")) {
                len = true;
            } else if (call.arg(i).is("idx")) {
                idx = true;
            } else if (call.arg(i).is("withmatchlen")) {
                withLength = true;
            } else if (call.arg(i).is("minmatchlen") && i + 1 < call.argc()) {
                shortest = call.longArg(++i);
            } else {
                throw CommandError.syntax();
            }
        }
        if (len && idx) {
            throw CommandError.err("If you want both the length and indexes, please just use IDX.");
        }
        if ((first.length() + 1L) * (second.length() + 1L)
                > Math.min(maxMemory.number() / Integer.BYTES, Integer.MAX_VALUE)) {
            throw CommandError.err("Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }
        // The table, a row of lengths, and at worst a run for each byte of the shorter string.
        call.heap()
                .reserveArray(
                        HeapSize.array((long) first.length() * second.length() / Byte.SIZE)
                                + HeapSize.array((long) Integer.BYTES * second.length())
                                + Math.min(first.length(), second.length()) * HeapSize.LISTED_SLICE,
                        0);
        List<Run> runs = runs(first, second);
        int total = runs.stream().mapToInt(Run::length).sum();
        if (idx) {
            long least = shortest;
            replyMatches(
                    call.reply(),
                    runs.stream().filter(run -> run.length() >= least).toList(),
                    withLength,
                    total);
        } else if (len) {
            call.reply().integer(total);
        } else {
            byte[] common = new byte[total];
            for (Run run : runs) {
                total -= run.length();
                first.sub(run.inFirst(), run.inFirst() + run.length()).copyTo(common, total);
            }
            call.reply().bulk(Slice.of(common));
        }
    }

    private static Slice string(@Nullable Entry entry) {
        if (entry != null && !entry.isString()) {
            throw CommandError.err("The specified keys must contain string values");
        }
        return entry == null ? Slice.empty() : entry.string();
    }

    /** Returns the runs from last to first. The walk back needs one bit a cell: which string to shorten. */
    private static List<Run> runs(Slice first, Slice second) {
        int width = second.length();
        BitSet shortenFirst = new BitSet(Math.multiplyExact(first.length(), width));
        int[] lengths = new int[width + 1];
        for (int i = 0; i < first.length(); i++) {
            int diagonal = 0;
            for (int j = 0; j < width; j++) {
                int above = lengths[j + 1];
                if (above > lengths[j]) {
                    shortenFirst.set(i * width + j);
                }
                lengths[j + 1] = first.at(i) == second.at(j) ? diagonal + 1 : Math.max(above, lengths[j]);
                diagonal = above;
            }
        }
        List<Run> runs = new ArrayList<>();
        for (int i = first.length() - 1, j = width - 1; i >= 0 && j >= 0; ) {
            int length = 0;
            for (; i >= 0 && j >= 0 && first.at(i) == second.at(j); i--, j--) {
                length++;
            }
            if (length > 0) {
                runs.add(new Run(i + 1, j + 1, length));
            } else if (shortenFirst.get(i * width + j)) {
                i--;
            } else {
                j--;
            }
        }
        return runs;
    }

    private static void replyMatches(ReplyWriter reply, List<Run> runs, boolean withLength, int total) {
        reply.map(2);
        reply.bulk("matches");
        reply.array(runs.size());
        for (Run run : runs) {
            reply.array(withLength ? 3 : 2);
            for (long start : new long[] {run.inFirst(), run.inSecond()}) {
                reply.array(2);
                reply.integer(start);
                reply.integer(start + run.length() - 1);
            }
            if (withLength) {
                reply.integer(run.length());
            }
        }
        reply.bulk("len");
        reply.integer(total);
    }
}
