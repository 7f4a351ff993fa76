package io.github.embeddedredis.internal.json;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A JSONPath, or a legacy path, which lacks the dollar sign in front and is otherwise the same. */
public final class JsonPath {
    private final List<Step> steps;
    private final List<List<Step>> absolutes;

    private JsonPath(List<Step> steps, List<List<Step>> absolutes) {
        this.steps = steps;
        this.absolutes = absolutes;
    }

    public static boolean isLegacy(String path) {
        return !path.equals("$") && !path.startsWith("$.") && !path.startsWith("$[");
    }

    public static boolean isRoot(String path) {
        return path.equals("$") || path.equals(".");
    }

    /** An error's position counts the dollar sign and the dot that a legacy path leaves out. */
    public static JsonPath parse(String path, Room room) {
        String whole = isRoot(path) ? "$" : !isLegacy(path) ? path : (path.startsWith(".") ? "$" : "$.") + path;
        PathParser parser = new PathParser(whole, room);
        return new JsonPath(parser.path(), parser.absolutes());
    }

    public Matches find(Document document, Room room) {
        return new Search(document.root(), absolutes, room).run(steps);
    }

    /** Whether it has only single names and indexes. */
    public boolean isSingular() {
        return steps.stream().allMatch(Step::isSingular);
    }

    /** Returns the name that a singular path ends with, or null if that is an index. It must not be the root's. */
    public @Nullable String lastName() {
        return steps.get(steps.size() - 1).selector() instanceof Step.Names last
                ? last.names().get(0)
                : null;
    }

    /** Returns the path without its last step. */
    public JsonPath parent() {
        return new JsonPath(steps.subList(0, steps.size() - 1), absolutes);
    }
}
