package io.github.embeddedredis.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CipherListTest {
    private static final List<String> SUITES = List.of(
            "TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256",
            "TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384",
            "TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256",
            "TLS_DHE_RSA_WITH_AES_128_CBC_SHA256",
            "TLS_RSA_WITH_AES_256_CBC_SHA",
            "TLS_AES_128_GCM_SHA256");

    /** The digits are places in the list above. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DEFAULT:!MEDIUM                                    | 01234
            HIGH:!aNULL:!MD5:!kRSA                             | 0123
            AES256-SHA:ECDHE-RSA-CHACHA20-POLY1305:nonsense    | 42
            DHE-RSA-AES128-SHA256,ECDHE-ECDSA-AES128-GCM-SHA256 | 30
            EECDH+AESGCM:EDH                                   | 013
            ALL:-ECDHE:CHACHA20                                | 342
            ALL:!ECDHE:CHACHA20                                | 34
            ALL:+ECDSA                                         | 12340
            AES:@STRENGTH:@SECLEVEL=2                          | 1403
            RSA                                                | 4
            aRSA:!SHA256:!SHA1                                 | 12
            TLSv1.2                                            | 0123
            """)
    void aListMeansWhatItDoesToOpenSsl(String list, String places) {
        assertThat(CipherList.upToTls12(list, SUITES))
                .isEqualTo(places.chars()
                        .mapToObj(digit -> SUITES.get(digit - '0'))
                        .toList());
    }
}
