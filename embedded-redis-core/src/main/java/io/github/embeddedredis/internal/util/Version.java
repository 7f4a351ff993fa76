package io.github.embeddedredis.internal.util;

/** What the server reports as its versions. */
public final class Version {
    /** The release of Redis whose behaviour this server has. */
    public static final String REDIS = "7.4.1";

    private Version() {}

    /** Returns this library's own version. */
    public static String library() {
        return Resources.lines(Version.class, "version.txt").get(0);
    }
}
