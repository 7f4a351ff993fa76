package io.github.embeddedredis.internal.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.fuzz.Target;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.support.Wire;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The input is read as a manifest and as a file of commands. They are not run, since they could open a connection. */
public final class AofTarget implements Target {
    private final Path file;

    public AofTarget(Path directory) {
        file = directory.resolve("input.aof").toAbsolutePath().normalize();
    }

    @Override
    public List<String> seeds() {
        return List.of(
                "#TS:1\r\n" + Wire.encode("SELECT", "0") + Wire.encode("SET", "k", "a\r\nb"),
                "# note\nfile a.1.base.rdb seq 1 type b\nfile \"a b\\x41\" seq 2 type i\nfile old seq 1 type h x y\n");
    }

    @Override
    public boolean accepts(String input) throws IOException {
        Files.writeString(file, input, ISO_8859_1);
        boolean commands = isCommands();
        return isManifest() || commands;
    }

    private boolean isCommands() throws IOException {
        try (CommandReader reader = new CommandReader(file, 0)) {
            while (!reader.isAtEnd()) {
                reader.next();
            }
            return true;
        } catch (StorageError | EOFException refused) {
            return false;
        }
    }

    private boolean isManifest() throws IOException {
        try {
            Manifest.read(file)
                    .parts()
                    .forEach(part -> assertThat(
                                    file.resolveSibling(part.name()).normalize().getParent())
                            .isEqualTo(file.getParent()));
            return true;
        } catch (StorageError refused) {
            return false;
        }
    }
}
