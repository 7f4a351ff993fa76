package io.github.embeddedredis.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.List;
import java.util.stream.Stream;

/** The input's first line is a path, and the rest a document. Whatever the edits leave must be a document again. */
final class JsonPathTarget implements Target {
    private static final String DOCUMENT = "{\"a\":[1,2.5,{\"b\":\"xyz\",\"c\":[true,null]}],\"n\":2,\"\\u00e9\":{}}";
    private static final String USE = """
            local path = ARGV[1]
            local function try(name, ...)
              local reply = redis.pcall('JSON.' .. name, 'k', ...)
              local failed = type(reply) == 'table' and reply.err
              if failed and failed:find('^ERR internal error') then error(reply) end
              return not failed
            end
            local accepted = try('SET', '$', ARGV[2]) and try('GET', path)
            if accepted then
              try('NUMINCRBY', path, 1) try('STRAPPEND', path, '"s"') try('ARRINSERT', path, 0, '[]')
              try('ARRPOP', path) try('MERGE', path, '{"m":1,"b":null}') try('CLEAR', path)
              try('SET', path, ARGV[2]) try('DEL', path)
              local left = redis.call('JSON.GET', 'k')
              if left then redis.call('JSON.SET', 'k', '$', left) end
            end
            redis.call('DEL', 'k')
            return accepted and 1 or 0""";

    private final EmbeddedRedis redis = EmbeddedRedis.start();

    @Override
    public List<String> seeds() {
        return Stream.of(
                        "$",
                        ".a[-1].b",
                        "$..*",
                        "$.a[0:3:2]",
                        "$['a',\"n\"][0,1]",
                        "$.a[?(@ <= $.n && (@ != 1 || @.c))]",
                        "$..[?(@.b =~ \"(?i)^[x-z\\\\d]{1,3}(y|\\\\w)*?$\")]")
                .map(path -> path + "\n" + DOCUMENT)
                .toList();
    }

    @Override
    public boolean accepts(String input) {
        String[] parts = input.split("\n", 2);
        String document = parts.length > 1 ? parts[1] : DOCUMENT;
        return redis.call("EVAL", USE, 0, parts[0].getBytes(ISO_8859_1), document.getBytes(ISO_8859_1))
                        .asLong()
                == 1;
    }

    @Override
    public void close() {
        redis.close();
    }
}
