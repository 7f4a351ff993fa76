package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.config.Config;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** What an embedded server's owner asks of its ports beyond the parameters, in which zero can only mean "none". */
public final class Ports {
    private final @Nullable SSLContext context;
    private boolean needsPort;
    private boolean freePlain;
    private boolean freeTls;

    private Ports(boolean needsPort, boolean freePlain, boolean freeTls, @Nullable SSLContext context) {
        this.needsPort = needsPort;
        this.freePlain = freePlain;
        this.freeTls = freeTls;
        this.context = context;
    }

    /** Port zero is no port, as in Redis. */
    public static Ports standalone() {
        return new Ports(false, false, false, null);
    }

    /** The flags say whether zero picks a free port at the first start. The context stands in for the PEM files. */
    public static Ports embedded(boolean freePlain, boolean freeTls, @Nullable SSLContext context) {
        return new Ports(true, freePlain, freeTls, context);
    }

    boolean hasTls(Config config) {
        return freeTls || config.setting("tls-port").number() != 0;
    }

    /** In an embedded server a zero picks a port, but beside TLS it closes the plain one. */
    boolean hasPlain(Config config) {
        return freePlain || config.setting("port").number() != 0 || (needsPort && !hasTls(config));
    }

    /** The picked ports are in the parameters now, so a later zero was set on purpose. A closed plain port stays so. */
    void bound(Config config) {
        needsPort &= hasPlain(config);
        freePlain = false;
        freeTls = false;
    }

    @Nullable
    SSLContext context() {
        return context;
    }
}
