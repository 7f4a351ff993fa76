package io.github.embeddedredis.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;

/** A plain socket to a server on loopback. Strings have one character for each byte. */
public final class Wire implements AutoCloseable {
    private final Socket socket;
    private final InputStream in;
    // BufferedInputStream takes a lock for each byte, which costs more than a server takes to write it.
    private final byte[] buffer = new byte[8192];
    private int position;
    private int limit;
    private long sent;

    public Wire(int port) throws IOException {
        this(new Socket(), port);
    }

    /** Takes over a socket, and connects it if it is not yet. */
    public Wire(Socket socket, int port) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(30_000);
        if (!socket.isConnected()) {
            socket.connect(new InetSocketAddress("127.0.0.1", port));
        }
        in = socket.getInputStream();
    }

    public static String encode(String... arguments) {
        StringBuilder request = new StringBuilder("*" + arguments.length + "\r\n");
        for (String argument : arguments) {
            request.append(bulk(argument));
        }
        return request.toString();
    }

    public static String bulk(String text) {
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    public Wire write(String raw) throws IOException {
        socket.getOutputStream().write(raw.getBytes(ISO_8859_1));
        sent += raw.length();
        return this;
    }

    public Wire send(String... arguments) throws IOException {
        return write(encode(arguments));
    }

    public String call(String... arguments) throws IOException {
        return send(arguments).read();
    }

    /** Reads one reply as raw RESP. */
    public String read() throws IOException {
        StringBuilder reply = new StringBuilder();
        readInto(reply);
        return reply.toString();
    }

    private void readInto(StringBuilder reply) throws IOException {
        int start = reply.length();
        for (int c = 0; c != '\n'; reply.append((char) c)) {
            c = next();
            if (c < 0) {
                throw new EOFException("Closed after: " + reply);
            }
        }
        char type = reply.charAt(start);
        if ("$=*~>%".indexOf(type) < 0) {
            return;
        }
        int size = Integer.parseInt(reply.substring(start + 1).strip());
        if (type == '$' || type == '=') {
            for (int left = size < 0 ? 0 : size + 2; left > 0 && fill(); ) {
                int count = Math.min(left, limit - position);
                reply.append(new String(buffer, position, count, ISO_8859_1));
                position += count;
                left -= count;
            }
        } else {
            for (int i = 0; i < (type == '%' ? 2 * size : size); i++) {
                readInto(reply);
            }
        }
    }

    private int next() throws IOException {
        return fill() ? buffer[position++] & 0xff : -1;
    }

    /** Returns false at the end of the connection. */
    private boolean fill() throws IOException {
        if (position == limit) {
            limit = Math.max(in.read(buffer), 0);
            position = 0;
        }
        return position < limit;
    }

    /** Waits for the next byte, and tells whether the end of the connection came instead. */
    public boolean isClosedByServer() throws IOException {
        try {
            return next() < 0;
        } catch (SocketException reset) {
            return true;
        }
    }

    public long bytesSent() {
        return sent;
    }

    /** Closes with a reset, as a crashed client's system does. */
    public void vanish() throws IOException {
        socket.setSoLinger(true, 0);
        socket.close();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
