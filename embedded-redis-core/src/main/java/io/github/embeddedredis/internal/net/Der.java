package io.github.embeddedredis.internal.net;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One element of ASN.1's DER, as far as key files need it. Malformed input is an {@link IllegalArgumentException}.
 */
final class Der {
    static final int INTEGER = 0x02;
    static final int OCTET_STRING = 0x04;
    static final int SEQUENCE = 0x30;

    private final int tag;
    private final byte[] content;

    Der(int tag, byte[] content) {
        this.tag = tag;
        this.content = content;
    }

    static Der parse(byte[] bytes) {
        return next(ByteBuffer.wrap(bytes));
    }

    static Der sequence(Der... elements) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Der element : elements) {
            out.writeBytes(element.encoded());
        }
        return new Der(SEQUENCE, out.toByteArray());
    }

    private static Der next(ByteBuffer in) {
        check(in.remaining() >= 2);
        int tag = in.get() & 0xFF;
        int length = in.get() & 0xFF;
        if (length >= 0x80) {
            int digits = length - 0x80;
            check(digits <= 3 && digits <= in.remaining());
            for (length = 0; digits > 0; digits--) {
                length = length << 8 | (in.get() & 0xFF);
            }
        }
        check(length <= in.remaining());
        byte[] content = new byte[length];
        in.get(content);
        return new Der(tag, content);
    }

    int tag() {
        return tag;
    }

    byte[] content() {
        return content;
    }

    List<Der> elements() {
        check(tag == SEQUENCE);
        List<Der> elements = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(content); in.hasRemaining(); ) {
            elements.add(next(in));
        }
        return elements;
    }

    Der element(int index) {
        List<Der> elements = elements();
        check(index < elements.size());
        return elements.get(index);
    }

    /** Returns an object identifier in its dotted form. */
    String identifier() {
        check(content.length > 0);
        StringBuilder text = new StringBuilder(content[0] / 40 + "." + content[0] % 40);
        long arc = 0;
        for (int i = 1; i < content.length; i++) {
            arc = arc << 7 | (content[i] & 0x7F);
            if (content[i] >= 0) {
                text.append('.').append(arc);
                arc = 0;
            }
        }
        return text.toString();
    }

    byte[] encoded() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (content.length < 0x80) {
            out.write(content.length);
        } else {
            int digits = (Integer.SIZE - Integer.numberOfLeadingZeros(content.length) + 7) / 8;
            out.write(0x80 + digits);
            while (digits-- > 0) {
                out.write(content.length >> (8 * digits));
            }
        }
        out.writeBytes(content);
        return out.toByteArray();
    }

    private static void check(boolean wellFormed) {
        if (!wellFormed) {
            throw new IllegalArgumentException("Malformed DER");
        }
    }
}
