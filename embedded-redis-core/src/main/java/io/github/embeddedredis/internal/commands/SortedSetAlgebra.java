package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.HeapShare;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.internal.value.SetValue;
import io.github.embeddedredis.internal.value.SortedSetValue;
import io.github.embeddedredis.internal.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The union, intersection and difference of sorted sets. A plain set counts as one whose scores are all 1. */
final class SortedSetAlgebra implements Family {
    private enum Operation {
        UNION,
        INTERSECTION,
        DIFFERENCE
    }

    private enum Output {
        REPLY,
        STORE,
        COUNT
    }

    private enum Aggregate {
        SUM,
        MIN,
        MAX;

        static Aggregate parse(Slice word) {
            return switch (word.keyword()) {
                case "sum" -> SUM;
                case "min" -> MIN;
                case "max" -> MAX;
                default -> throw CommandError.syntax();
            };
        }

        /** Not {@code Math.min} and {@code max}: a NaN or a zero of the other sign must leave the total as it is. */
        double apply(double total, double score) {
            return switch (this) {
                case SUM -> zeroIfNan(total + score);
                case MIN -> score < total ? score : total;
                case MAX -> score > total ? score : total;
            };
        }
    }

    private final Packing packing;

    SortedSetAlgebra(Packing packing) {
        this.packing = packing;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "zunion" -> call -> list(call, Operation.UNION);
            case "zinter" -> call -> list(call, Operation.INTERSECTION);
            case "zdiff" -> call -> list(call, Operation.DIFFERENCE);
            case "zunionstore" -> call -> store(call, Operation.UNION, KeyEvent.ZUNIONSTORE);
            case "zinterstore" -> call -> store(call, Operation.INTERSECTION, KeyEvent.ZINTERSTORE);
            case "zdiffstore" -> call -> store(call, Operation.DIFFERENCE, KeyEvent.ZDIFFSTORE);
            case "zintercard" -> SortedSetAlgebra::zintercard;
            default -> null;
        };
    }

    /** ZUNION numkeys key [key ...] [WEIGHTS weight ...] [AGGREGATE SUM | MIN | MAX] [WITHSCORES], ZINTER and ZDIFF */
    private void list(Call call, Operation operation) {
        Query query = new Query(call, operation, Output.REPLY);
        SortedSetValue result = compute(query, operation);
        SortedSets.replyMembers(call.reply(), result, Ranks.all(result), false, query.withScores);
    }

    /** ZUNIONSTORE destination numkeys key [key ...] ..., ZINTERSTORE and ZDIFFSTORE */
    private void store(Call call, Operation operation, KeyEvent event) {
        SortedSetValue result = compute(new Query(call, operation, Output.STORE), operation);
        result.packIfSmall();
        call.store(1, result, event);
        call.reply().integer(result.size());
    }

    /** ZINTERCARD numkeys key [key ...] [LIMIT limit] */
    private static void zintercard(Call call) {
        Query query = new Query(call, Operation.INTERSECTION, Output.COUNT);
        long[] count = {0};
        intersect(query, (member, score) -> ++count[0] != query.limit);
        call.reply().integer(count[0]);
    }

    private SortedSetValue compute(Query query, Operation operation) {
        SortedSetValue result = new SortedSetValue(packing);
        result.unpack();
        if (operation == Operation.INTERSECTION) {
            intersect(query, (member, score) -> {
                query.heap.hold(result.footprint() + member.length());
                result.put(member, score);
                return true;
            });
        } else {
            // Scores settle in a table first, so that each member is put in order only once.
            HashTable<Total> totals = operation == Operation.UNION ? unite(query) : subtract(query);
            for (Total total : totals) {
                query.heap.hold(totals.footprint() + result.footprint() + total.keyLength());
                result.put(total.key(), total.score);
            }
        }
        return result;
    }

    private static void intersect(Query query, SortedSetValue.Walker found) {
        Input smallest = query.inputs.get(0);
        List<Input> others = query.inputs.subList(1, query.inputs.size());
        smallest.walk((member, score) -> {
            double total = zeroIfNan(score * smallest.weight);
            for (Input other : others) {
                double own = other.score(member);
                if (Double.isNaN(own)) {
                    return true;
                }
                total = query.aggregate.apply(total, own * other.weight);
            }
            return found.accept(member, total);
        });
    }

    private HashTable<Total> unite(Query query) {
        HashTable<Total> totals = new HashTable<>(packing.entropy());
        for (Input input : query.inputs) {
            input.forEach((member, score) -> {
                double weighted = zeroIfNan(score * input.weight);
                Total total = totals.get(member);
                if (total == null) {
                    query.add(totals, member, weighted);
                } else {
                    total.score = query.aggregate.apply(total.score, weighted);
                }
            });
        }
        return totals;
    }

    /** Each step walks the smaller side, so neither a large input nor many small ones cost more than they must. */
    private HashTable<Total> subtract(Query query) {
        List<Input> inputs = query.inputs;
        HashTable<Total> left = new HashTable<>(packing.entropy());
        inputs.get(0).forEach((member, score) -> query.add(left, member, score));
        for (Input input : inputs.subList(1, inputs.size())) {
            if (input.size() <= left.size()) {
                input.forEach((member, score) -> left.remove(member));
                continue;
            }
            List<Slice> shared = new ArrayList<>();
            for (Total total : left) {
                if (!Double.isNaN(input.score(total.key()))) {
                    shared.add(total.key());
                }
            }
            shared.forEach(left::remove);
        }
        return left;
    }

    private static double zeroIfNan(double score) {
        return Double.isNaN(score) ? 0 : score;
    }

    private static final class Total extends Node {
        double score;

        Total(Slice member, double score) {
            super(member);
            this.score = score;
        }

        @Override
        public long footprint() {
            return HeapSize.object(2, 12) + HeapSize.array(bytes().length);
        }
    }

    /** A sorted set, a plain set or a missing key, with its weight. */
    private static final class Input {
        private final @Nullable Value value;
        double weight = 1;

        Input(@Nullable Entry entry) {
            value = entry == null ? null : entry.as(Value.class);
            if (entry != null && !(value instanceof SortedSetValue || value instanceof SetValue)) {
                throw CommandError.wrongType();
            }
        }

        int size() {
            if (value instanceof SortedSetValue sorted) {
                return sorted.size();
            }
            return value instanceof SetValue plain ? plain.size() : 0;
        }

        double score(Slice member) {
            if (value instanceof SortedSetValue sorted) {
                return sorted.score(member);
            }
            return value instanceof SetValue plain && plain.contains(member) ? 1 : Double.NaN;
        }

        void walk(SortedSetValue.Walker walker) {
            if (value instanceof SortedSetValue sorted) {
                sorted.walk(0, sorted.size(), false, walker);
            } else if (value instanceof SetValue plain) {
                for (Slice member : plain) {
                    if (!walker.accept(member, 1)) {
                        return;
                    }
                }
            }
        }

        void forEach(ObjDoubleConsumer<Slice> visitor) {
            walk((member, score) -> {
                visitor.accept(member, score);
                return true;
            });
        }
    }

    /** The inputs and options. Redis looks the keys up before it reads the options. */
    private static final class Query {
        final List<Input> inputs = new ArrayList<>();
        final HeapShare heap;
        Aggregate aggregate = Aggregate.SUM;
        boolean withScores;
        long limit;

        Query(Call call, Operation operation, Output output) {
            heap = call.heap();
            int firstKey = output == Output.STORE ? 3 : 2;
            long keys = call.longArg(firstKey - 1);
            if (keys < 1) {
                throw CommandError.err(
                        "at least 1 input key is needed for '" + call.command().name() + "' command");
            }
            if (keys > call.argc() - firstKey) {
                throw CommandError.syntax();
            }
            for (int i = 0; i < keys; i++) {
                inputs.add(new Input(call.read(firstKey + i)));
            }
            boolean weighable = operation != Operation.DIFFERENCE && output != Output.COUNT;
            for (int i = firstKey + inputs.size(); i < call.argc(); i++) {
                Slice option = call.arg(i);
                int following = call.argc() - i - 1;
                if (weighable && option.is("weights") && following >= keys) {
                    for (Input input : inputs) {
                        input.weight = Doubles.parse(call.arg(++i), "weight value is not a float");
                    }
                } else if (weighable && option.is("aggregate") && following > 0) {
                    aggregate = Aggregate.parse(call.arg(++i));
                } else if (output == Output.REPLY && option.is("withscores")) {
                    withScores = true;
                } else if (output == Output.COUNT && option.is("limit") && following > 0) {
                    limit = call.longArg(++i, 0, Long.MAX_VALUE, "LIMIT can't be negative");
                } else {
                    throw CommandError.syntax();
                }
            }
            if (operation != Operation.DIFFERENCE) {
                // Redis adds scores up from the smallest input to the largest, and the order shows in the rounding.
                inputs.sort(Comparator.comparingInt(Input::size));
            }
        }

        void add(HashTable<Total> totals, Slice member, double score) {
            heap.hold(totals.footprint() + member.length());
            totals.add(new Total(member, score));
        }
    }
}
