package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.GeoPoint;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** Places, lengths and units as the geo commands read and write them. */
final class GeoText {
    private static final int COORDINATE_PLACES = 17;
    private static final int DISTANCE_PLACES = 4;

    private GeoText() {}

    /** Reads a longitude and the latitude after it. */
    static GeoPoint point(Call call, int index) {
        GeoPoint point = new GeoPoint(
                Doubles.parse(call.arg(index), Doubles.NOT_A_FLOAT),
                Doubles.parse(call.arg(index + 1), Doubles.NOT_A_FLOAT));
        if (!point.isOnMap()) {
            throw CommandError.err("invalid longitude,latitude pair " + Doubles.formatFixed(point.longitude(), 6) + ","
                    + Doubles.formatFixed(point.latitude(), 6));
        }
        return point;
    }

    /** Returns the metres in a unit. */
    static double unit(Slice name) {
        return switch (name.keyword()) {
            case "m" -> 1;
            case "km" -> 1000;
            case "ft" -> 0.3048;
            case "mi" -> 1609.34;
            default -> throw CommandError.err("unsupported unit provided. please use M, KM, FT, MI");
        };
    }

    /** A distance is a bulk string in both protocols. Redis scales it as a double before it rounds. */
    static void replyDistance(ReplyWriter reply, double distance) {
        reply.bulk(BigDecimal.valueOf((long) Math.rint(distance * 1e4), DISTANCE_PLACES)
                .toPlainString());
    }

    static void replyPoint(ReplyWriter reply, GeoPoint point) {
        reply.array(2);
        reply.doubleValue(coordinate(point.longitude()));
        reply.doubleValue(coordinate(point.latitude()));
    }

    private static String coordinate(double degrees) {
        return new BigDecimal(degrees)
                .setScale(COORDINATE_PLACES, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }
}
