package io.github.embeddedredis;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.github.embeddedredis.internal.acl.PasswordGenerator;
import io.github.embeddedredis.internal.server.StandaloneLog;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "io.github.embeddedredis";
    private static final JavaClasses CORE = new ClassFileImporter().importPath("target/classes");

    /** From the top. A package may use only those on later lines. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("junit"),
            List.of("", "extension"),
            List.of("server"),
            List.of("commands"),
            List.of("replication"),
            List.of("aof"),
            List.of("persistence"),
            List.of("script"),
            List.of("exec"),
            List.of("blocking", "watch", "propagation", "pubsub", "tracking", "stats", "faults", "cluster"),
            List.of("client", "rdb"),
            List.of("keyspace", "acl"),
            List.of("value", "command", "net"),
            List.of("json"),
            List.of("resp", "struct", "config", "lua"),
            List.of("ae"),
            List.of("util"));

    private static int layer(JavaClass type) {
        String name = type.getPackageName()
                .substring(ROOT.length())
                .replace(".internal", "")
                .replaceAll("^\\.(\\w+).*", "$1");
        return IntStream.range(0, LAYERS.size())
                .filter(i -> LAYERS.get(i).contains(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No layer for " + type.getName()));
    }

    @Test
    void aPackageUsesOnlyTheLayersBelowIt() {
        assertThat(CORE.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
                .filteredOn(use -> !use.getTargetClass()
                        .getPackageName()
                        .equals(use.getOriginClass().getPackageName()))
                .filteredOn(use -> !use.getOriginClass()
                        .getPackageName()
                        .equals(use.getTargetClass().getPackageName() + ".lib"))
                // The root and the extensions are one API in two packages.
                .filteredOn(use -> layer(use.getOriginClass()) != layer(use.getTargetClass())
                        || use.getOriginClass().getPackageName().contains(".internal"))
                .isNotEmpty()
                .allMatch(use -> layer(use.getTargetClass()) > layer(use.getOriginClass()));
    }

    @Test
    void theApiShowsNoInternalType() {
        assertThat(api().flatMap(ArchitectureTest::signatures))
                .anyMatch(signature -> signature.contains("EmbeddedRedis$Builder.port(int)"))
                .noneMatch(signature -> signature.contains(".internal."));
    }

    @Test
    void usersCanExtendNoClassOfTheApi() {
        assertThat(api().filter(type -> !type.isInterface() && !Modifier.isFinal(type.getModifiers())))
                .isNotEmpty()
                .allSatisfy(type -> assertThat(type.getDeclaredConstructors())
                        .noneMatch(constructor -> isVisible(constructor.getModifiers())));
    }

    private static Stream<Class<?>> api() {
        return CORE.stream()
                .filter(type -> !type.getPackageName().contains(".internal"))
                .<Class<?>>map(JavaClass::reflect)
                .filter(type -> isVisible(type.getModifiers()));
    }

    private static Stream<String> signatures(Class<?> type) {
        return Stream.of(
                        Stream.ofNullable(type.getGenericSuperclass()).map(Type::getTypeName),
                        Stream.of(type.getGenericInterfaces()).map(Type::getTypeName),
                        Stream.of(type.getDeclaredFields())
                                .filter(field -> isVisible(field.getModifiers()))
                                .map(Field::toGenericString),
                        Stream.concat(Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                                .filter(member -> isVisible(member.getModifiers()))
                                .map(Executable::toGenericString))
                .flatMap(part -> part);
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    @Test
    void theEventLoopStandsAlone() {
        noClasses()
                .that()
                .resideInAPackage(ROOT + ".ae")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("..internal..")
                .check(CORE);
    }

    @Test
    void theCoreIsAGuestInItsJvm() {
        fields().that().areStatic().should().beFinal().check(CORE);
        noClasses()
                .that()
                .haveNameNotMatching(ROOT + "\\.Main(\\$.*)?")
                .should()
                .callMethod(System.class, "exit", int.class)
                .orShould()
                .callMethod(Runtime.class, "addShutdownHook", Thread.class)
                .orShould()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .check(CORE);
    }

    @Test
    void timeAndChanceAreInjected() {
        noClasses()
                .that()
                .resideInAPackage("..internal..")
                .and()
                .doNotBelongToAnyOf(StandaloneLog.class, PasswordGenerator.class)
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Math.class, "random")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(Random.class)
                .check(CORE);
    }

    @Test
    void theModuleExportsOnlyTheApiAndNeedsOnlyTheJdk() throws IOException {
        ModuleDescriptor module =
                ModuleDescriptor.read(ByteBuffer.wrap(Files.readAllBytes(Path.of("target/classes/module-info.class"))));
        assertThat(module.exports())
                .extracting(ModuleDescriptor.Exports::source)
                .containsExactlyInAnyOrder(ROOT, ROOT + ".ae", ROOT + ".extension", ROOT + ".junit");
        assertThat(module.requires())
                .filteredOn(required -> !required.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
                .extracting(ModuleDescriptor.Requires::name)
                .containsExactlyInAnyOrder("java.base", "jdk.net");
    }
}
