package eqmut.runner.model;

/** An input of a step. */
public sealed interface Value {
    Literal NULL = new Literal(null);

    /** Null, a class, or an immutable value that {@link Literals} can write. A primitive is boxed. */
    record Literal(Object value) implements Value {
        public Literal {
            // As in the test, where equal string literals are one object.
            value = value instanceof String text ? text.intern() : value;
        }
    }

    /** The result of an earlier step. */
    record Result(int step) implements Value {}
}
