package io.github.embeddedredis.internal.json;

/** RFC 7396: a patch that is an object changes members one by one and removes those that are null in it. */
public final class MergePatch {
    private MergePatch() {}

    /** Returns what takes the target's place: the target itself if both are objects. The patch stays as it is. */
    public static Json apply(Json target, Json patch) {
        if (!(patch instanceof JsonObject changes)) {
            return patch.copy();
        }
        JsonObject merged = target instanceof JsonObject object ? object : new JsonObject();
        for (int i = 0; i < changes.size(); i++) {
            String name = changes.name(i);
            if (changes.get(i) == JsonLiteral.NULL) {
                merged.remove(name);
            } else {
                int position = merged.find(name);
                merged.put(name, apply(position < 0 ? JsonLiteral.NULL : merged.get(position), changes.get(i)));
            }
        }
        return merged;
    }
}
