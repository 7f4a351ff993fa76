package io.github.embeddedredis.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** Decrypts the key files that OpenSSL writes. A scheme that the JDK lacks is a {@link NoSuchAlgorithmException}. */
final class KeyEncryption {
    private static final String PBES2 = "1.2.840.113549.1.5.13";
    private static final String PBKDF2 = "1.2.840.113549.1.5.12";

    private KeyEncryption() {}

    private record BlockCipher(String algorithm, int keyBytes) {
        /** Takes OpenSSL's name or the object identifier. */
        static BlockCipher of(String name) throws NoSuchAlgorithmException {
            return switch (name) {
                case "AES-128-CBC", "2.16.840.1.101.3.4.1.2" -> new BlockCipher("AES", 16);
                case "AES-192-CBC", "2.16.840.1.101.3.4.1.22" -> new BlockCipher("AES", 24);
                case "AES-256-CBC", "2.16.840.1.101.3.4.1.42" -> new BlockCipher("AES", 32);
                case "DES-EDE3-CBC", "1.2.840.113549.3.7" -> new BlockCipher("DESede", 24);
                default -> throw new NoSuchAlgorithmException();
            };
        }

        @SuppressWarnings("InsecureCryptoUsage") // The file has chosen the cipher.
        byte[] decrypt(byte[] key, byte[] iv, byte[] data) throws GeneralSecurityException {
            Cipher cipher = Cipher.getInstance(algorithm + "/CBC/PKCS5Padding");
            cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(key, 0, keyBytes, algorithm), new IvParameterSpec(iv));
            return cipher.doFinal(data);
        }
    }

    /** OpenSSL's own scheme for PKCS#1 and SEC1, whose key is a chain of MD5 sums. The header is {@code cipher,iv}. */
    static byte[] decryptTraditional(byte[] data, String header, String password) throws GeneralSecurityException {
        int comma = header.indexOf(',');
        BlockCipher cipher = BlockCipher.of(header.substring(0, Math.max(0, comma)));
        byte[] iv = HexFormat.of().parseHex(header.substring(comma + 1));
        MessageDigest md5 = MessageDigest.getInstance("MD5");
        ByteArrayOutputStream key = new ByteArrayOutputStream();
        while (key.size() < cipher.keyBytes()) {
            md5.update(password.getBytes(UTF_8));
            byte[] sum = md5.digest(Arrays.copyOf(iv, 8));
            key.writeBytes(sum);
            md5.update(sum);
        }
        return cipher.decrypt(key.toByteArray(), iv, data);
    }

    /** PKCS#8. PBES2 (RFC 8018) is taken apart here, since JDK 17 knows only some of its ciphers, and not by name. */
    static byte[] decryptPkcs8(byte[] data, String password) throws GeneralSecurityException, IOException {
        Der file = Der.parse(data);
        if (!file.element(0).element(0).identifier().equals(PBES2)) {
            EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(data);
            return info.getKeySpec(SecretKeyFactory.getInstance(info.getAlgName())
                            .generateSecret(new PBEKeySpec(password.toCharArray())))
                    .getEncoded();
        }
        Der derivation = file.element(0).element(1).element(0);
        Der encryption = file.element(0).element(1).element(1);
        BlockCipher cipher = BlockCipher.of(encryption.element(0).identifier());
        return cipher.decrypt(
                derive(derivation, password, cipher.keyBytes()),
                encryption.element(1).content(),
                file.element(1).content());
    }

    private static byte[] derive(Der derivation, String password, int keyBytes) throws GeneralSecurityException {
        if (!derivation.element(0).identifier().equals(PBKDF2)) {
            throw new NoSuchAlgorithmException();
        }
        Der parameters = derivation.element(1);
        Der last = parameters.element(Math.max(0, parameters.elements().size() - 1));
        String digest = last.tag() == Der.SEQUENCE ? digest(last.element(0).identifier()) : "SHA1";
        int rounds = new BigInteger(parameters.element(1).content()).intValue();
        return SecretKeyFactory.getInstance("PBKDF2WithHmac" + digest)
                .generateSecret(new PBEKeySpec(
                        password.toCharArray(), parameters.element(0).content(), rounds, 8 * keyBytes))
                .getEncoded();
    }

    private static String digest(String hmac) throws NoSuchAlgorithmException {
        return switch (hmac) {
            case "1.2.840.113549.2.7" -> "SHA1";
            case "1.2.840.113549.2.8" -> "SHA224";
            case "1.2.840.113549.2.9" -> "SHA256";
            case "1.2.840.113549.2.10" -> "SHA384";
            case "1.2.840.113549.2.11" -> "SHA512";
            default -> throw new NoSuchAlgorithmException();
        };
    }
}
