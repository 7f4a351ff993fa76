package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A circle or a box around a place, and the search for the members of a sorted set that lie in it.
 *
 * <p>The search reads the cell of the centre and those of its eight neighbours that the area reaches. The size and order
 * of the cells are Redis's, because they decide the order of an unsorted reply and what {@code ANY} finds.
 */
public final class GeoArea {
    /** A member in the area. The distance from the centre is in metres. */
    public record Hit(Slice member, double score, GeoPoint point, double distance) {}

    private static final double HALF_EQUATOR = 20037726.37;

    // Steps east and north.
    private static final int[][] CELL_ORDER = {
        {0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}
    };

    private final GeoPoint centre;
    private final boolean round;

    // Metres from the centre to the sides, to the top, and to the farthest point.
    private final double halfWidth;
    private final double halfHeight;
    private final double reach;

    private GeoArea(GeoPoint centre, boolean round, double halfWidth, double halfHeight, double reach) {
        this.centre = centre;
        this.round = round;
        this.halfWidth = halfWidth;
        this.halfHeight = halfHeight;
        this.reach = reach;
    }

    /** The unit is given in metres. */
    public static GeoArea circle(GeoPoint centre, double radius, double unit) {
        return new GeoArea(centre, true, radius * unit, radius * unit, radius * unit);
    }

    public static GeoArea box(GeoPoint centre, double width, double height, double unit) {
        double diagonal = Math.sqrt(width * width + height * height);
        return new GeoArea(centre, false, width / 2 * unit, height / 2 * unit, diagonal / 2 * unit);
    }

    /** Returns the members in the area, unsorted, and stops looking when it has {@code most} of them. */
    public List<Hit> search(SortedSetValue set, long most) {
        List<Hit> hits = new ArrayList<>();
        for (GeoCell cell : cells()) {
            int from = set.countBelow(cell.lowestScore(), false);
            int to = set.countBelow(cell.scoreAfter(), false);
            boolean wantsMore = set.walk(from, to, false, (member, score) -> {
                GeoPoint point = GeoPoint.ofScore(score);
                if (round || isInBox(point)) {
                    double distance = centre.distanceTo(point);
                    if (!round || distance <= reach) {
                        hits.add(new Hit(member, score, point, distance));
                    }
                }
                return hits.size() < most;
            });
            if (!wantsMore) {
                break;
            }
        }
        return hits;
    }

    /** The width of a box is measured at the latitude of the point. */
    private boolean isInBox(GeoPoint point) {
        return point.distanceToParallel(centre.latitude()) <= halfHeight
                && point.distanceTo(new GeoPoint(centre.longitude(), point.latitude())) <= halfWidth;
    }

    private Set<GeoCell> cells() {
        double rise = halfHeight / GeoPoint.EARTH_RADIUS / GeoPoint.RADIANS_PER_DEGREE;
        double south = centre.latitude() - rise;
        double north = centre.latitude() + rise;
        // The area spans the most degrees on the side of the nearer pole.
        double narrowing = Math.cos(GeoPoint.radians(centre.latitude() < 0 ? south : north));
        double spread = halfWidth / GeoPoint.EARTH_RADIUS / narrowing / GeoPoint.RADIANS_PER_DEGREE;
        double west = centre.longitude() - spread;
        double east = centre.longitude() + spread;

        GeoCell home = GeoCell.around(centre, level());
        boolean spills = home.moved(0, 1).north() < north
                || home.moved(0, -1).south() > south
                || home.moved(1, 0).east() < east
                || home.moved(-1, 0).west() > west;
        if (spills && home.level() > 1) {
            home = GeoCell.around(centre, home.level() - 1);
        }
        // On a map of four cells, one neighbour lies on several sides.
        Set<GeoCell> cells = new LinkedHashSet<>();
        for (int[] step : CELL_ORDER) {
            boolean unreached = (step[0] < 0 && home.west() < west)
                    || (step[0] > 0 && home.east() > east)
                    || (step[1] < 0 && home.south() < south)
                    || (step[1] > 0 && home.north() > north);
            if (!unreached || home.level() == 1) {
                cells.add(home.moved(step[0], step[1]));
            }
        }
        return cells;
    }

    /** Picks cells a few times as wide as the reach, and wider near the poles, where they shrink. */
    private int level() {
        if (reach == 0) {
            return GeoCell.FINEST;
        }
        int doublings = 0;
        while (Math.scalb(reach, doublings) < HALF_EQUATOR) {
            doublings++;
        }
        double latitude = Math.abs(centre.latitude());
        int level = doublings - (latitude > 80 ? 3 : latitude > 66 ? 2 : 1);
        return Math.max(1, Math.min(level, GeoCell.FINEST));
    }
}
