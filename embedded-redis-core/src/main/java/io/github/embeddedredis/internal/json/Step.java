package io.github.embeddedredis.internal.json;

import java.util.List;

/**
 * A part of a path, which leads from a container to some of its values.
 *
 * @param descends whether it also starts from every container inside that one
 */
record Step(boolean descends, Selector selector) {
    sealed interface Selector {}

    record Names(List<String> names) implements Selector {}

    record Indexes(List<Long> indexes) implements Selector {}

    record Range(long start, long end, long stride) implements Selector {}

    record All() implements Selector {}

    /** A filter: it selects the values for which it holds. */
    sealed interface Condition extends Selector {}

    record AnyOf(List<Condition> conditions) implements Condition {}

    record AllOf(List<Condition> conditions) implements Condition {}

    record Exists(Operand operand) implements Condition {}

    record Comparison(Operand left, String operator, Operand right) implements Condition {}

    sealed interface Operand {}

    record Constant(Json value) implements Operand {}

    /** A path from the value that the filter is looking at. */
    record Relative(List<Step> steps) implements Operand {}

    /** A path from the root, by its number among those of the whole path. */
    record Absolute(int number) implements Operand {}

    /** Whether it can lead to one value at most. */
    boolean isSingular() {
        return !descends
                && ((selector instanceof Names names && names.names().size() == 1)
                        || (selector instanceof Indexes indexes
                                && indexes.indexes().size() == 1));
    }
}
