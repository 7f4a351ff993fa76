package io.github.embeddedredis;

import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.rdb.RdbReader;
import io.github.embeddedredis.internal.server.Fixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** The steps of loading a fixture that one server and a topology share. */
final class FixtureLoader {
    private FixtureLoader() {}

    static byte[] read(Path fixture) {
        try {
            return Files.readAllBytes(fixture);
        } catch (IOException failure) {
            throw new FixtureException(fixture, failure);
        }
    }

    /** Gives a fixture to the loader of its kind, and throws what that finds wrong. */
    static void load(
            String name,
            byte[] content,
            Function<byte[], Optional<RdbError>> rdbLoader,
            Function<Fixture, Optional<Fixture.Problem>> commandLoader) {
        Objects.requireNonNull(name, "name");
        if (RdbReader.hasSignature(Objects.requireNonNull(content, "content"))) {
            Optional<RdbError> error = rdbLoader.apply(content);
            if (error.isPresent()) {
                throw new FixtureException(name, error.get());
            }
            return;
        }
        Fixture fixture = new Fixture(content);
        Optional<Fixture.Problem> problem =
                Optional.ofNullable(fixture.problem()).or(() -> commandLoader.apply(fixture));
        if (problem.isPresent()) {
            throw new FixtureException(name, problem.get());
        }
    }
}
