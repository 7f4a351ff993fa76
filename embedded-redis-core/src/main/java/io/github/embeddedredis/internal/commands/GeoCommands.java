package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.GeoArea;
import io.github.embeddedredis.internal.value.GeoPoint;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.internal.value.SortedSetValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands on places, which are members of a sorted set with a geohash for a score. */
final class GeoCommands implements Family {
    private final Packing packing;

    GeoCommands(Config config, Entropy entropy) {
        this.packing = Packing.of("zset", config, entropy);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "geoadd" -> this::geoadd;
            case "geopos" -> GeoCommands::geopos;
            case "geohash" -> GeoCommands::geohash;
            case "geodist" -> GeoCommands::geodist;
            case "georadius" -> call -> search(call, GeoQuery.Form.RADIUS, true);
            case "georadius_ro" -> call -> search(call, GeoQuery.Form.RADIUS, false);
            case "georadiusbymember" -> call -> search(call, GeoQuery.Form.RADIUS_BY_MEMBER, true);
            case "georadiusbymember_ro" -> call -> search(call, GeoQuery.Form.RADIUS_BY_MEMBER, false);
            case "geosearch" -> call -> search(call, GeoQuery.Form.SEARCH, false);
            case "geosearchstore" -> call -> search(call, GeoQuery.Form.SEARCH, true);
            default -> null;
        };
    }

    /** GEOADD key [NX | XX] [CH] longitude latitude member [longitude latitude member ...] */
    private void geoadd(Call call) {
        ScoreUpdate update = new ScoreUpdate(false);
        int first = 2;
        while (first < call.argc() && update.takeCommonOption(call.arg(first))) {
            first++;
        }
        if (first == call.argc() || (call.argc() - first) % 3 != 0 || update.excludesEveryMember()) {
            throw CommandError.syntax();
        }
        double[] scores = new double[(call.argc() - first) / 3];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = GeoText.point(call, first + 3 * i).score();
        }
        long changes = call.effects().changes();
        update.run(call, packing, scores, first + 2, 3);
        if (call.effects().changes() != changes) {
            Rewrite zadd = call.rewrite("zadd").add(call.request(), 1, first);
            for (int i = 0; i < scores.length; i++) {
                zadd.add((long) scores[i]).add(call.arg(first + 3 * i + 2));
            }
        }
    }

    /** GEOPOS key [member ...] */
    private static void geopos(Call call) {
        SortedSetValue set = call.read(1, SortedSetValue.class);
        call.reply().array(call.argc() - 2L);
        for (Slice member : call.args(2)) {
            GeoPoint point = place(set, member);
            if (point == null) {
                call.reply().nilArray();
            } else {
                GeoText.replyPoint(call.reply(), point);
            }
        }
    }

    /** GEOHASH key [member ...] */
    private static void geohash(Call call) {
        SortedSetValue set = call.read(1, SortedSetValue.class);
        call.reply().array(call.argc() - 2L);
        for (Slice member : call.args(2)) {
            GeoPoint point = place(set, member);
            call.reply().bulkOrNil(point == null ? null : Slice.of(point.geohash()));
        }
    }

    /** GEODIST key member member [M | KM | FT | MI] */
    private static void geodist(Call call) {
        if (call.argc() > 5) {
            throw CommandError.syntax();
        }
        double unit = call.argc() == 5 ? GeoText.unit(call.arg(4)) : 1;
        SortedSetValue set = call.read(1, SortedSetValue.class);
        GeoPoint from = place(set, call.arg(2));
        GeoPoint to = place(set, call.arg(3));
        if (from == null || to == null) {
            call.reply().nil();
        } else {
            GeoText.replyDistance(call.reply(), from.distanceTo(to) / unit);
        }
    }

    /** GEOSEARCH, GEOSEARCHSTORE and the forms of GEORADIUS */
    private void search(Call call, GeoQuery.Form form, boolean mayStore) {
        GeoQuery query = new GeoQuery(call, form, mayStore);
        List<GeoArea.Hit> hits = query.run();
        if (!query.stores()) {
            call.reply().array(hits.size());
            hits.forEach(hit -> query.reply(call.reply(), hit));
            return;
        }
        SortedSetValue result = new SortedSetValue(packing);
        result.expect(hits.size());
        for (GeoArea.Hit hit : hits) {
            call.heap()
                    .hold(hits.size() * GeoQuery.HIT_BYTES
                            + result.footprint()
                            + hit.member().length());
            result.put(hit.member(), query.storedScore(hit));
        }
        // Redis counts each stored member as a change.
        call.effects().count(Math.max(hits.size() - 1, 0));
        call.store(
                query.destination(),
                result,
                form == GeoQuery.Form.SEARCH ? KeyEvent.GEOSEARCHSTORE : KeyEvent.GEORADIUSSTORE);
        call.reply().integer(hits.size());
    }

    private static @Nullable GeoPoint place(@Nullable SortedSetValue set, Slice member) {
        double score = set == null ? Double.NaN : set.score(member);
        return Double.isNaN(score) ? null : GeoPoint.ofScore(score);
    }
}
