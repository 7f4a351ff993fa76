package io.github.embeddedredis.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The conversations with a cluster of three masters and a replica of the first, whose nodes are at these ports. */
public record ClusterCases(List<Integer> ports) implements Conversation.Peer {
    public static List<Conversation> all() throws Exception {
        return Conversation.in("/cluster-cases");
    }

    public void play(Conversation conversation) throws Exception {
        List<String> lines = new ArrayList<>(conversation.lines());
        for (int i = 1; i <= 4; i++) {
            try (Wire wire = new Wire(ports.get(i - 1))) {
                String node = i + ">";
                String id = wire.call("CLUSTER", "MYID").split("\r\n")[1];
                String port = "" + ports.get(i - 1);
                lines.replaceAll(line -> line.replace("<id" + node, id).replace("<port" + node, port));
                wire.call("FLUSHALL");
            }
        }
        new Conversation(conversation.file(), conversation.title(), lines).play(this);
    }

    @Override
    public int port() {
        return ports.get(0);
    }

    @Override
    public int port(String connection) {
        return ports.get((Integer.parseInt(connection) - 1) % 4);
    }

    @Override
    public void sleep(Duration duration) {
        throw new UnsupportedOperationException("A case for a cluster cannot sleep");
    }

    @Override
    public void catchUp(long bytesSent, int connections) {
        throw new UnsupportedOperationException("A case for a cluster reads each reply");
    }
}
