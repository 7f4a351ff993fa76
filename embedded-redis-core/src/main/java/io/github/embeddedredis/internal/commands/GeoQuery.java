package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.value.GeoArea;
import io.github.embeddedredis.internal.value.GeoPoint;
import io.github.embeddedredis.internal.value.SortedSetValue;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The arguments of a search by place. They are read with the source at hand, since a member may be the centre. */
final class GeoQuery {
    /** The commands that search, which differ in where their arguments stand. */
    enum Form {
        RADIUS,
        RADIUS_BY_MEMBER,
        SEARCH
    }

    /** The heap that a hit takes with its member and its point. */
    static final long HIT_BYTES = HeapSize.object(2, 16) + HeapSize.object(0, 16) + HeapSize.LISTED_SLICE;

    private static final int NOWHERE = 0;

    // Stands in for a member of a missing key, where there is nothing to search.
    private static final GeoPoint ANYWHERE = new GeoPoint(0, 0);

    private final Call call;
    private final @Nullable SortedSetValue source;
    private GeoPoint centre = ANYWHERE;
    private boolean fromMember;
    private boolean fromPoint;
    private boolean byRadius;
    private boolean byBox;

    // A circle's radius is kept as its width.
    private double width;
    private double height;
    private double unit = 1;
    private int order;
    private long count;
    private boolean any;
    private boolean withDistance;
    private boolean withHash;
    private boolean withPoint;
    private int destination = NOWHERE;
    private boolean storeDistance;

    /** A {@code SEARCH} that may store is {@code GEOSEARCHSTORE}, which always does. */
    GeoQuery(Call call, Form form, boolean mayStore) {
        this.call = call;
        boolean search = form == Form.SEARCH;
        int sourceIndex = search && mayStore ? 2 : 1;
        source = call.read(sourceIndex, SortedSetValue.class);
        int at = sourceIndex + 1;
        if (form == Form.RADIUS) {
            at = readRadius(readPoint(at));
        } else if (form == Form.RADIUS_BY_MEMBER) {
            // Without a key, Redis does not even look at the radius.
            at = source == null ? at + 3 : readRadius(readMember(at));
        } else if (mayStore) {
            destination = 1;
        }
        while (at < call.argc()) {
            String option = call.arg(at++).keyword();
            if (!readFlag(option)) {
                at = search ? readSearchOption(option, at, mayStore) : readRadiusOption(option, at, mayStore);
            }
        }
        check(search);
    }

    /** Returns the members to report, in their order. */
    List<GeoArea.Hit> run() {
        if (source == null) {
            return List.of();
        }
        GeoArea area = byBox ? GeoArea.box(centre, width, height, unit) : GeoArea.circle(centre, width, unit);
        SortedSetValue places = source;
        List<GeoArea.Hit> hits =
                call.heap().gather(any ? count : Long.MAX_VALUE, HIT_BYTES, 0, most -> area.search(places, most));
        // A count without ANY asks for the nearest.
        if (order != 0 || (count > 0 && !any)) {
            Comparator<GeoArea.Hit> nearestFirst = Comparator.comparingDouble(GeoArea.Hit::distance);
            hits.sort(order < 0 ? nearestFirst.reversed() : nearestFirst);
        }
        return count > 0 && count < hits.size() ? hits.subList(0, (int) count) : hits;
    }

    boolean stores() {
        return destination != NOWHERE;
    }

    /** Returns the index of the key to store under. */
    int destination() {
        return destination;
    }

    double storedScore(GeoArea.Hit hit) {
        return storeDistance ? centre.exactDistanceTo(hit.point()) / unit : hit.score();
    }

    void reply(ReplyWriter reply, GeoArea.Hit hit) {
        int details = (withDistance ? 1 : 0) + (withHash ? 1 : 0) + (withPoint ? 1 : 0);
        if (details > 0) {
            reply.array(1L + details);
        }
        reply.bulk(hit.member());
        if (withDistance) {
            GeoText.replyDistance(reply, hit.distance() / unit);
        }
        if (withHash) {
            reply.integer((long) hit.score());
        }
        if (withPoint) {
            GeoText.replyPoint(reply, hit.point());
        }
    }

    private boolean readFlag(String option) {
        switch (option) {
            case "withdist" -> withDistance = true;
            case "withhash" -> withHash = true;
            case "withcoord" -> withPoint = true;
            case "any" -> any = true;
            case "asc" -> order = 1;
            case "desc" -> order = -1;
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Like every reader below, takes the index of the first value and returns the index after the last. */
    private int readRadiusOption(String option, int at, boolean mayStore) {
        if (option.equals("count")) {
            return readCount(at);
        }
        require(mayStore && (option.equals("store") || option.equals("storedist")), at, 1);
        destination = at;
        storeDistance = option.equals("storedist");
        return at + 1;
    }

    private int readSearchOption(String option, int at, boolean mayStore) {
        return switch (option) {
            case "count" -> readCount(at);
            case "frommember" -> readMember(at);
            case "fromlonlat" -> readPoint(at);
            case "byradius" -> readRadius(at);
            case "bybox" -> readBox(at);
            default -> {
                require(mayStore && option.equals("storedist"), at, 0);
                storeDistance = true;
                yield at;
            }
        };
    }

    private int readCount(int at) {
        require(true, at, 1);
        count = call.longArg(at);
        if (count <= 0) {
            throw CommandError.err("COUNT must be > 0");
        }
        return at + 1;
    }

    private int readMember(int at) {
        require(!fromPoint, at, 1);
        fromMember = true;
        if (source != null) {
            double score = source.score(call.arg(at));
            if (Double.isNaN(score)) {
                throw CommandError.err("could not decode requested zset member");
            }
            centre = GeoPoint.ofScore(score);
        }
        return at + 1;
    }

    private int readPoint(int at) {
        require(!fromMember, at, 2);
        fromPoint = true;
        centre = GeoText.point(call, at);
        return at + 2;
    }

    private int readRadius(int at) {
        require(!byBox, at, 2);
        byRadius = true;
        width = Doubles.parse(call.arg(at), "need numeric radius");
        if (width < 0) {
            throw CommandError.err("radius cannot be negative");
        }
        unit = GeoText.unit(call.arg(at + 1));
        return at + 2;
    }

    private int readBox(int at) {
        require(!byRadius, at, 3);
        byBox = true;
        width = Doubles.parse(call.arg(at), "need numeric width");
        height = Doubles.parse(call.arg(at + 1), "need numeric height");
        if (width < 0 || height < 0) {
            throw CommandError.err("height or width cannot be negative");
        }
        unit = GeoText.unit(call.arg(at + 2));
        return at + 3;
    }

    private void require(boolean allowed, int at, int values) {
        if (!allowed || at + values > call.argc()) {
            throw CommandError.syntax();
        }
    }

    private void check(boolean search) {
        if (stores() && (withDistance || withHash || withPoint)) {
            throw CommandError.err((search ? "GEOSEARCHSTORE" : "STORE option in GEORADIUS")
                    + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        }
        if (search && !fromMember && !fromPoint) {
            throw CommandError.err("exactly one of FROMMEMBER or FROMLONLAT can be specified for " + call.arg(0));
        }
        if (search && !byRadius && !byBox) {
            throw CommandError.err("exactly one of BYRADIUS and BYBOX can be specified for " + call.arg(0));
        }
        if (any && count == 0) {
            throw CommandError.err("the ANY argument requires COUNT argument");
        }
    }
}
