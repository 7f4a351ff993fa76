package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.FixtureException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * Fixtures by their resource locations.
 *
 * @param origin what names them, for messages
 */
record FixtureFiles(String origin, List<String> locations) {

    private static final String OPTIONAL = "optional:";
    private static final Pattern PREFIX = Pattern.compile("[\\w+.*-]{2,}:");

    /** Makes a location absolute as {@code @Sql} does: a plain path starts at a package, or with a slash at the root. */
    static String resolve(String location, String packageName) {
        if (location.startsWith(OPTIONAL)) {
            return OPTIONAL + resolve(location.substring(OPTIONAL.length()), packageName);
        }
        if (PREFIX.matcher(location).lookingAt()) {
            return location;
        }
        String path = location.startsWith("/") || packageName.isEmpty()
                ? location
                : ClassUtils.convertClassNameToResourcePath(packageName) + "/" + location;
        return "classpath:" + StringUtils.cleanPath(path);
    }

    /** Finds every file before it loads the first, so that a misspelt location changes nothing. */
    void loadInto(EmbeddedRedis redis, ResourcePatternResolver resolver) {
        List<Resource> files = new ArrayList<>();
        locations.forEach(location -> files.addAll(find(location, resolver)));
        for (Resource file : files) {
            try {
                redis.load(file.getDescription(), file.getContentAsByteArray());
            } catch (FixtureException e) {
                throw new InvalidFixtureException(origin, e.getMessage(), e);
            } catch (IOException e) {
                throw new InvalidFixtureException(origin, file.getDescription() + " cannot be read: " + e, e);
            }
        }
    }

    private List<Resource> find(String location, ResourcePatternResolver resolver) {
        boolean optional = location.startsWith(OPTIONAL);
        String pattern = optional ? location.substring(OPTIONAL.length()) : location;
        List<Resource> files;
        try {
            files = Stream.of(resolver.getResources(pattern))
                    .filter(Resource::isReadable)
                    .sorted(Comparator.comparing(Resource::getDescription))
                    .toList();
        } catch (FileNotFoundException noSuchDirectory) {
            files = List.of();
        } catch (IOException e) {
            throw new InvalidFixtureException(origin, pattern + " cannot be searched: " + e, e);
        }
        if (files.isEmpty() && !optional) {
            throw new InvalidFixtureException(origin, "there is no readable file at " + pattern, null);
        }
        return files;
    }
}
