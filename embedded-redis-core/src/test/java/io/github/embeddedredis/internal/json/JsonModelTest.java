package io.github.embeddedredis.internal.json;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The tree, its text and its paths against lists and maps, and against a search that remembers nothing. */
class JsonModelTest {
    private static final List<Object> SCALARS = List.of(0L, 1L, 2L, -7L, 1.5, true, false, "", "a", "b");

    /** A step as text, and the values that it selects from one. */
    private record Part(String text, Function<Object, List<Object>> selects) {}

    private static Object model(Random random, int levels) {
        int kind = levels == 1 ? 0 : random.nextInt(5);
        if (kind == 0) {
            return SCALARS.get(random.nextInt(SCALARS.size()));
        }
        List<Object> list = new ArrayList<>();
        Map<String, Object> map = new LinkedHashMap<>();
        for (int left = random.nextInt(4); left > 0; left--) {
            list.add(model(random, levels - 1));
            map.put(name(random), list.get(list.size() - 1));
        }
        return kind < 3 ? list : map;
    }

    private static String name(Random random) {
        return Character.toString('a' + random.nextInt(3));
    }

    private static String text(Object model) {
        if (model instanceof List<?> list) {
            return list.stream().map(JsonModelTest::text).collect(Collectors.joining(",", "[", "]"));
        } else if (model instanceof Map<?, ?> map) {
            return map.keySet().stream()
                    .map(name -> text(name) + ":" + text(map.get(name)))
                    .collect(Collectors.joining(",", "{", "}"));
        }
        return model instanceof String ? "\"" + model + "\"" : model.toString();
    }

    private static String text(Json value) {
        return JsonWriter.compact(value).toString();
    }

    private static Json parse(String text) {
        return JsonParser.parse(Slice.of(text), Room.unlimited());
    }

    private static List<Object> children(Object model) {
        return new ArrayList<>(
                model instanceof List<?> list ? list : model instanceof Map<?, ?> map ? map.values() : List.of());
    }

    private static List<Object> each(List<Object> models, Function<Object, List<Object>> selects) {
        return models.stream().flatMap(model -> selects.apply(model).stream()).toList();
    }

    private static List<Object> descendants(Object model) {
        return Stream.concat(Stream.of(model), each(children(model), JsonModelTest::descendants).stream())
                .toList();
    }

    private static Part path(Random random, Object root, int nesting) {
        Part path = new Part("", List::of);
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            Part before = path;
            Part step = step(random, root, nesting);
            boolean descends = random.nextInt(3) == 0;
            path = new Part(
                    before.text() + (descends ? ".." : "") + "[" + step.text() + "]",
                    model -> each(
                            each(before.selects().apply(model), descends ? JsonModelTest::descendants : List::of),
                            step.selects()));
        }
        return path;
    }

    private static Part step(Random random, Object root, int nesting) {
        List<Object> names = List.of(name(random), name(random));
        int first = random.nextInt(3);
        int second = random.nextInt(4);
        return switch (random.nextInt(nesting == 0 ? 4 : 6)) {
            case 0 -> new Part("*", JsonModelTest::children);
            case 1 ->
                new Part(
                        text(names.get(0)) + "," + text(names.get(1)),
                        model -> each(
                                names,
                                name -> model instanceof Map<?, ?> map && map.containsKey(name)
                                        ? List.of(map.get(name))
                                        : List.of()));
            case 2 -> new Part(first + "," + second, model -> elements(model, IntStream.of(first, second)));
            case 3 -> new Part(first + ":" + second, model -> elements(model, IntStream.range(first, second)));
            default -> filter(random, root, nesting);
        };
    }

    private static List<Object> elements(Object model, IntStream indexes) {
        return model instanceof List<?> list
                ? indexes.filter(i -> i < list.size())
                        .<Object>mapToObj(list::get)
                        .toList()
                : List.of();
    }

    private static Part filter(Random random, Object root, int nesting) {
        Part operand = random.nextInt(4) == 0 ? new Part("", List::of) : path(random, root, nesting - 1);
        boolean absolute = random.nextInt(5) == 0;
        String test = List.of("", ">0", "!='a'").get(random.nextInt(3));
        Predicate<Object> holds = child -> {
            List<Object> found = operand.selects().apply(absolute ? root : child);
            Object only = found.size() == 1 ? found.get(0) : null;
            return switch (test) {
                case "" -> only != null;
                case ">0" -> only instanceof Number number && number.doubleValue() > 0;
                default -> !"a".equals(only);
            };
        };
        return new Part(
                "?(" + (absolute ? "$" : "@") + operand.text() + test + ")",
                model -> children(model).stream().filter(holds).toList());
    }

    @Property(tries = 200, seed = "1")
    void aPathFindsWhatAPlainSearchFinds(@ForAll long seed) {
        Random random = new Random(seed);
        Object model = model(random, 6);
        Document document = new Document(parse(text(model)));
        for (int round = 0; round < 20; round++) {
            Part path = path(random, model, 2);
            Matches matches =
                    JsonPath.parse("$" + path.text(), Room.unlimited()).find(document, Room.unlimited());
            List<Place> all = matches.all(1_000_000, Room.unlimited());

            assertThat(all.stream().map(place -> text(place.value())).toList())
                    .as("%s in %s", path.text(), text(model))
                    .isEqualTo(path.selects().apply(model).stream()
                            .map(JsonModelTest::text)
                            .toList());
            assertThat(matches.distinct()).isEqualTo(all.stream().distinct().toList());
        }
    }

    @Property(tries = 30, seed = "2")
    void editsKeepTheContentAndLeaveNothingInTheFootprint(@ForAll long seed) {
        Random random = new Random(seed);
        JsonArray root = (JsonArray) parse("[[],{}]");
        long empty = root.footprint();
        JsonArray array = (JsonArray) root.get(0);
        JsonObject object = (JsonObject) root.get(1);
        List<Object> list = new ArrayList<>();
        Map<String, Object> map = new HashMap<>();
        for (int step = 0; step < 600; step++) {
            Object value = model(random, 3);
            String name = "n" + random.nextInt(90);
            int at = random.nextInt(list.size() + 1);
            // It grows past the size of an indexed object, and shrinks again.
            if (random.nextInt(450) > step) {
                list.add(at, value);
                array.insert(at, List.of(parse(text(value))));
                map.put(name, value);
                object.put(name, parse(text(value)));
            } else {
                BitSet doomed = new BitSet();
                random.ints(list.isEmpty() ? 0 : 2, 0, Math.max(1, list.size())).forEach(doomed::set);
                doomed.stream().boxed().sorted(Comparator.reverseOrder()).forEach(i -> list.remove((int) i));
                if (!doomed.isEmpty()) {
                    array.removeAll(doomed);
                }
                map.remove(name);
                object.remove(name);
            }
            if (step % 20 == 0) {
                Json fresh = parse(text(List.of(list, map)));
                assertThat(text(array)).isEqualTo(text(list));
                assertThat(fresh.isSame(root, true) && root.copy().isSame(fresh, true))
                        .isTrue();
                assertThat(root.footprint()).isBetween(fresh.footprint(), 2 * fresh.footprint());
            }
        }
        array.clear();
        object.clear();
        assertThat(root.footprint()).isEqualTo(empty);
    }

    @Property(tries = 2000, seed = "3")
    void damagedTextIsRefusedWithAPositionOrReadsBackTheSame(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(text(model(random, 4)));
        String noise = "[]{}\",:\\u-+.e019tn \n";
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(3), Character.toString(noise.charAt(random.nextInt(noise.length()))));
        try {
            Json value = parse(text.toString());
            assertThat(text(parse(text(value)))).isEqualTo(text(value));
            assertThat(com.google.gson.JsonParser.parseString(text(value)))
                    .isEqualTo(com.google.gson.JsonParser.parseString(text.toString()));
        } catch (JsonError refusal) {
            assertThat(refusal.reason()).matches(".* at line [12] column \\d+");
        }
    }

    @Property(tries = 1000, seed = "4")
    void aDoubleHasTheFewestDigitsThatReadBack(@ForAll long seed) {
        Random random = new Random(seed);
        double value = Math.scalb(random.nextBoolean() ? 1 : 1 + random.nextDouble(), random.nextInt(2098) - 1074);
        BigDecimal printed = new BigDecimal(DoubleText.of(value)).stripTrailingZeros();

        assertThat(Double.parseDouble(printed.toString())).isEqualTo(value);
        for (RoundingMode mode :
                printed.precision() == 1 ? List.<RoundingMode>of() : List.of(RoundingMode.UP, RoundingMode.DOWN)) {
            BigDecimal shorter = new BigDecimal(value).round(new MathContext(printed.precision() - 1, mode));
            assertThat(Double.parseDouble(shorter.toString())).isNotEqualTo(value);
        }
    }
}
