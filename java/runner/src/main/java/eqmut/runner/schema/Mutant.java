package eqmut.runner.schema;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.probe.Selector;
import java.util.Map;

/** A compiled mutant: the classes that it replaces and, if those are a schema, how to select it. */
public record Mutant(Map<String, Instrumented> classes, int hole, int number) {
    static Mutant alone(Map<String, Instrumented> classes) {
        return new Mutant(classes, Selector.NONE, Selector.NONE);
    }

    public boolean isInSchema() {
        return hole != Selector.NONE;
    }
}
