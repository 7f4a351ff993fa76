/** A Redis-compatible server that runs inside the application's JVM, and the event loop that it stands on. */
module io.github.embeddedredis {
    requires jdk.net;
    requires static java.management;
    requires static jdk.management;
    requires static org.jspecify;
    requires static org.junit.jupiter.api;

    exports io.github.embeddedredis;
    exports io.github.embeddedredis.ae;
    exports io.github.embeddedredis.junit;
    exports io.github.embeddedredis.extension;
}
