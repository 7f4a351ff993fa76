package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;

/** How a node names the nodes to a client. */
public final class Directions {
    private final Setting endpointType;
    private final Setting announcedIp;
    private final Setting tlsPort;
    private final Setting tlsCluster;

    Directions(Config config) {
        this.endpointType = config.setting("cluster-preferred-endpoint-type");
        this.announcedIp = config.setting("cluster-announce-ip");
        this.tlsPort = config.setting("tls-port");
        this.tlsCluster = config.setting("tls-cluster");
    }

    /** Returns {@code ip}, {@code hostname} or {@code unknown-endpoint}. */
    public String endpointType() {
        return endpointType.text();
    }

    /** A node by itself may listen on every address of its machine, so it names the one that the client has reached. */
    public String ip(Layout layout, Member member, Client client) {
        String reached = client.transport().localAddress();
        if (layout.members().size() > 1 || !announcedIp.text().isEmpty() || !isOnTcp(client)) {
            return member.address().ip();
        }
        return reached.substring(0, reached.lastIndexOf(':')).replace("[", "").replace("]", "");
    }

    /** Returns an empty one where clients are to use the host that they are connected to. */
    public String endpoint(Layout layout, Member member, Client client) {
        return switch (endpointType()) {
            case "ip" -> ip(layout, member, client);
            case "hostname" ->
                member.address().hostname().isEmpty() ? "?" : member.address().hostname();
            default -> "";
        };
    }

    /** A client is told the ports of the kind that it uses. */
    public int port(Member member, Client client) {
        boolean tls =
                isOnTcp(client) ? client.transport().localAddress().endsWith(":" + tlsPort.text()) : tlsCluster.isYes();
        return member.address().port(tls);
    }

    private static boolean isOnTcp(Client client) {
        return !client.transport().isUnixSocket()
                && client.transport().localAddress().contains(":");
    }
}
