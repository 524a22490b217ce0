package eqmut.runner.run;

import java.util.List;

/** What a test can see of a value at a glance, in a form that does not depend on the class loader. */
public sealed interface Seen {
    Seen NOTHING = new Nothing();
    Seen NULL = new Plain(null);

    /** Whether a test can write down an equal value. */
    default boolean isWritable() {
        return this instanceof Plain
                || this instanceof Constant
                || this instanceof ClassName
                || this instanceof Thing thing
                        && thing.contents() != null
                        && thing.contents().items().stream().allMatch(Seen::isWritableItem);
    }

    /** Inside a collection an array would be compared by identity. */
    private static boolean isWritableItem(Seen item) {
        return item instanceof Thing thing
                ? thing.contents() == null
                        ? thing.sameAs() != 0
                        : thing.contents().shape() != Shape.ARRAY && item.isWritable()
                : item.isWritable();
    }

    /** The result of a {@code void} method. */
    record Nothing() implements Seen {}

    /** Null or a literal. */
    record Plain(Object value) implements Seen {}

    /** An enum constant. */
    record Constant(String type, String name) implements Seen {}

    /** A {@code Class} object. */
    record ClassName(String name) implements Seen {}

    /**
     * Any other object.
     *
     * @param sameAs the id of the first step that gave this very object, or 0
     * @param contents null unless it is a small array or container of the JDK's
     */
    record Thing(String type, int sameAs, Contents contents) implements Seen {}

    /** A map has keys and values in turn. Sets and maps are sorted, since their order may be chance. */
    record Contents(Shape shape, List<Seen> items) {}

    /** The kinds of container whose {@code equals} the JDK defines. */
    enum Shape {
        ARRAY,
        LIST,
        SET,
        MAP,
        OPTIONAL
    }

    /**
     * An exception.
     *
     * @param types its class, then the superclasses
     * @param isWritten whether the program chose the message, and not the JVM or the JDK
     */
    record Thrown(List<String> types, boolean isWritten, String message) implements Seen {
        public String type() {
            return types.get(0);
        }
    }
}
