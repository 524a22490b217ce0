package eqmut.runner.write;

import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.run.Sides;
import eqmut.runner.run.Trace;
import eqmut.runner.search.Bench;
import eqmut.runner.search.Kill;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A kill on its way to being a test. One test may serve many mutants, and is tried on the original once. */
public final class Test {
    public final Kill kill;
    public final String testedClass;
    public final Trace original;
    /** The last step that runs the change. */
    public final Step action;

    /** Null until it has passed on the original. */
    public TestCode code;
    /** The classes whose static state must be as a fresh JVM has it. */
    public Set<String> needsUntouched = Set.of();
    /** Null unless no form of it has passed on the original. */
    public String problem;

    final Bench bench;
    /** They stand for other tests that change static state. */
    final List<Sequence> disturbers;

    final long stepLimit;
    String className;
    Map<String, byte[]> classes;

    /** No longer search will follow the one that found it. */
    public boolean isLastResort;

    public Test(Kill kill, Bench bench, String testedClass, List<Sequence> disturbers) {
        this.kill = kill;
        this.bench = bench;
        this.testedClass = testedClass;
        this.disturbers = disturbers;
        original = bench.original(kill.sequence());
        action = original.reaching.isEmpty()
                ? kill.sequence().last()
                : kill.sequence().get(original.reaching.length() - 1);
        stepLimit = Sides.endlessSteps(original.recording.steps);
    }

    /** Whether it may get to another mutant's hole. Only a run in the same schema tells. */
    public boolean mayPass(Sides other) {
        return other.mutant.classes() != bench.sides.mutant.classes() || other.mayDiffer(original);
    }

    boolean setsPrivateField() {
        return kill.sequence().steps().stream()
                .anyMatch(step -> step.operation() instanceof Operation.Write write
                        && Modifier.isPrivate(write.field().getModifiers()));
    }
}
