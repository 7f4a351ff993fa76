package io.github.embeddedredis.internal.acl;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.config.Config;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests use only loopback, so protected mode is checked at its decision. */
class UsersTest {
    @ParameterizedTest
    @CsvSource({"yes, '', false", "yes, secret, true", "no, '', true"})
    void anotherMachineNeedsAPasswordOrProtectedModeOff(String mode, String password, boolean admitted) {
        Config config = new Config();
        config.set("protected-mode", mode);
        config.set("requirepass", password);
        assertThat(new Users(config, CommandTable.redis()).mayConnect(false)).isEqualTo(admitted);
        assertThat(new Users(config, CommandTable.redis()).mayConnect(true)).isTrue();
    }
}
