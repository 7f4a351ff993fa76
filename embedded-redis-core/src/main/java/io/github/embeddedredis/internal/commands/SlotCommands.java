package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Shard;
import io.github.embeddedredis.internal.cluster.SlotMap;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The subcommands of {@code CLUSTER} that assign and move slots. */
record SlotCommands(Call call, ClusterNode node) {
    /** CLUSTER ADDSLOTS slot [slot ...], and ADDSLOTSRANGE first last [first last ...] */
    void add() {
        node.cluster()
                .update(layout ->
                        layout.assign(named(layout, false), node.in(layout).shard()));
        call.reply().ok();
    }

    /** CLUSTER DELSLOTS, and DELSLOTSRANGE */
    void delete() {
        node.cluster().update(layout -> layout.assign(named(layout, true), SlotMap.NOBODY));
        call.reply().ok();
    }

    /** CLUSTER FLUSHSLOTS */
    void flush() {
        if (call.db().size() > 0) {
            throw CommandError.err("DB must be empty to perform CLUSTER FLUSHSLOTS.");
        }
        node.cluster().update(layout -> {
            BitSet own = new BitSet();
            if (layout.isMaster(node.in(layout))) {
                layout.slots()
                        .rangesOf(node.in(layout).shard())
                        .forEach(range -> own.set(range.first(), range.last() + 1));
            }
            return layout.assign(own, SlotMap.NOBODY);
        });
        call.reply().ok();
    }

    /** CLUSTER SETSLOT slot IMPORTING node | MIGRATING node | NODE node | STABLE */
    void set() {
        node.cluster().update(this::set);
        call.reply().ok();
    }

    private Layout set(Layout layout) {
        if (!layout.isMaster(node.in(layout))) {
            throw CommandError.err("Please use SETSLOT only with masters.");
        }
        int slot = slot(2);
        Shard shard = layout.shardOf(node.in(layout));
        boolean ours = layout.slots().shardOf(slot) == shard.index();
        if (call.argc() == 4 && call.arg(3).is("stable")) {
            return layout.with(shard.stable(slot));
        }
        switch (call.argc() == 5 ? call.arg(3).keyword() : "") {
            case "migrating" -> {
                if (!ours) {
                    throw CommandError.err("I'm not the owner of hash slot " + slot);
                }
                return layout.with(shard.migrating(slot, target(layout, "I don't know about node")));
            }
            case "importing" -> {
                if (ours) {
                    throw CommandError.err("I'm already the owner of hash slot " + slot);
                }
                return layout.with(shard.importing(slot, target(layout, "I don't know about node")));
            }
            case "node" -> {
                return assign(layout, shard, slot, target(layout, "Unknown node"));
            }
            default ->
                throw CommandError.err("Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP");
        }
    }

    private Layout assign(Layout layout, Shard shard, int slot, int target) {
        int owner = layout.slots().shardOf(slot);
        if (owner == shard.index()
                && target != owner
                && !HashSlots.keysIn(call.db(), slot, 1).isEmpty()) {
            throw CommandError.err("Can't assign hashslot " + slot
                    + " to a different node while I still hold keys for this hash slot.");
        }
        // In Redis only the owner's word counts, and that of a node which imports the slot. Gossip corrects the rest.
        boolean decides = owner == shard.index()
                || owner == SlotMap.NOBODY
                || (target == shard.index() && shard.importing().containsKey(slot));
        return decides ? layout.handOver(slot, target) : layout;
    }

    private int target(Layout layout, String complaint) {
        Member member = ClusterCommands.member(layout, call.arg(4), complaint);
        if (!layout.isMaster(member)) {
            throw CommandError.err("Target node is not a master");
        }
        return member.shard();
    }

    /** Returns the slots in the arguments, all of which must be assigned, or none. */
    private BitSet named(Layout layout, boolean assigned) {
        int width = call.command().name().endsWith("range") ? 2 : 1;
        if (call.argc() % width != 0) {
            throw call.arityError();
        }
        if (width == 1) {
            IntStream.range(2, call.argc()).forEach(this::slot);
        }
        BitSet slots = new BitSet();
        for (int i = 2; i < call.argc(); i += width) {
            int first = slot(i);
            int last = slot(i + width - 1);
            if (first > last) {
                throw CommandError.err("start slot number " + first + " is greater than end slot number " + last);
            }
            for (int slot = first; slot <= last; slot++) {
                if (assigned == (layout.slots().shardOf(slot) == SlotMap.NOBODY)) {
                    throw CommandError.err("Slot " + slot + " is already " + (assigned ? "unassigned" : "busy"));
                } else if (slots.get(slot)) {
                    throw CommandError.err("Slot " + slot + " specified multiple times");
                }
                slots.set(slot);
            }
        }
        return slots;
    }

    private int slot(int index) {
        return (int) call.longArg(index, 0, HashSlots.COUNT - 1, "Invalid or out of range slot");
    }
}
