package io.github.embeddedredis.internal.net;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.RSAKey;
import java.security.spec.PKCS8EncodedKeySpec;

/** Reads a certificate's private key from PKCS#8, PKCS#1 or SEC1. The JDK's messages are dropped, as they could quote it. */
final class PrivateKeys {
    private PrivateKeys() {}

    /** The prefix is that of the parameters which errors name. */
    static PrivateKey read(PemFile file, String prefix, String password, PublicKey certified) {
        PemFile.Block block = file.privateKey();
        Der key = decrypt(file, block, prefix + "key-file-pass", password);
        if (block.label().equals("RSA PRIVATE KEY") || block.label().equals("EC PRIVATE KEY")) {
            // The JDK reads only PKCS#8, which is the same key behind the algorithm that the certificate names.
            key = Der.sequence(
                    new Der(Der.INTEGER, new byte[1]),
                    Der.parse(certified.getEncoded()).element(0),
                    new Der(Der.OCTET_STRING, key.encoded()));
        }
        String mismatch = "it is not the key of the first certificate in '" + prefix + "cert-file'";
        try {
            PrivateKey candidate = KeyFactory.getInstance(certified.getAlgorithm())
                    .generatePrivate(new PKCS8EncodedKeySpec(key.encoded()));
            if (!arePair(candidate, certified)) {
                throw file.error(mismatch);
            }
            return candidate;
        } catch (NoSuchAlgorithmException unknown) {
            throw file.error("this JVM does not support keys of type " + certified.getAlgorithm());
        } catch (GeneralSecurityException otherKind) {
            throw file.error(mismatch);
        }
    }

    private static Der decrypt(PemFile file, PemFile.Block block, String parameter, String password) {
        boolean pkcs8 = block.label().startsWith("ENCRYPTED");
        boolean encrypted = pkcs8 || !block.encryption().isEmpty();
        if (encrypted && password.isEmpty()) {
            throw file.error("the key is encrypted, and '" + parameter + "' is not set");
        }
        byte[] bytes = file.decode(block);
        try {
            if (pkcs8) {
                bytes = KeyEncryption.decryptPkcs8(bytes, password);
            } else if (encrypted) {
                bytes = KeyEncryption.decryptTraditional(bytes, block.encryption(), password);
            }
            // A wrong password now and then gives valid padding, but hardly a version number in a sequence.
            Der key = Der.parse(bytes);
            if (key.element(0).tag() == Der.INTEGER) {
                return key;
            }
            throw new GeneralSecurityException();
        } catch (NoSuchAlgorithmException unknown) {
            throw file.error("its encryption is not supported; 'openssl pkcs8 -topk8 -v2 aes256' converts it");
        } catch (GeneralSecurityException | IOException | IllegalArgumentException unreadable) {
            throw file.error(encrypted ? "'" + parameter + "' does not decrypt it" : "the key is malformed");
        }
    }

    private static boolean arePair(PrivateKey secret, PublicKey certified) throws GeneralSecurityException {
        if (secret instanceof RSAKey one && certified instanceof RSAKey other) {
            return one.getModulus().equals(other.getModulus());
        }
        Signature signature = Signature.getInstance(
                switch (certified.getAlgorithm()) {
                    case "EC" -> "SHA256withECDSA";
                    case "DSA" -> "SHA256withDSA";
                    default -> certified.getAlgorithm();
                });
        signature.initSign(secret);
        signature.update((byte) 0);
        byte[] signed = signature.sign();
        signature.initVerify(certified);
        signature.update((byte) 0);
        return signature.verify(signed);
    }
}
