package io.github.embeddedredis.internal.client;

import io.github.embeddedredis.internal.acl.User;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The connected clients, oldest first. Callers inside the JVM get an id here, but are neither listed nor counted. */
public final class Clients {
    private final Map<Long, Client> connected = new LinkedHashMap<>();
    private final Keyspace keyspace;
    private final Users users;
    private final BufferPeaks peaks = new BufferPeaks();
    private long lastId;

    public Clients(Keyspace keyspace, Users users) {
        this.keyspace = keyspace;
        this.users = users;
    }

    public Client connect(Transport transport, ReplyWriter reply) {
        Client client = create(transport, reply, false);
        client.setAuthenticated(users.isOpen());
        connected.put(client.id(), client);
        return client;
    }

    public Client connectMaster(Transport transport, ReplyWriter reply) {
        Client client = connect(transport, reply);
        client.markAsMaster();
        client.setUser(users.inProcess());
        client.setAuthenticated(true);
        return client;
    }

    public Client createInProcess(Transport transport, ReplyWriter reply) {
        return create(transport, reply, true);
    }

    public Client createForScripts(ReplyWriter reply) {
        Client client = create(() -> {}, reply, true);
        client.markAsScript();
        return client;
    }

    private Client create(Transport transport, ReplyWriter reply, boolean inProcess) {
        User user = inProcess ? users.inProcess() : users.defaultUser();
        return new Client(++lastId, transport, reply, inProcess, keyspace.database(0), user, keyspace.now());
    }

    public void remove(Client client) {
        connected.remove(client.id());
    }

    /** Whether there is a user of that name, connected or not. */
    public boolean knowsUser(String name) {
        return users.find(name) != null;
    }

    public BufferPeaks peaks() {
        return peaks;
    }

    public int size() {
        return connected.size();
    }

    public @Nullable Client find(long id) {
        return connected.get(id);
    }

    /** Returns a copy, so that the caller may close clients as it goes. */
    public List<Client> all() {
        return new ArrayList<>(connected.values());
    }
}
