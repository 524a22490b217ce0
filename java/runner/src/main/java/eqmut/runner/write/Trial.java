package eqmut.runner.write;

import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.probe.Asserts;
import eqmut.runner.probe.Probe;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import eqmut.runner.probe.Surroundings;
import eqmut.runner.run.Globals;
import eqmut.runner.run.Side;
import eqmut.runner.run.Trace;
import eqmut.runner.run.Watchdog;
import eqmut.runner.search.Bench;
import eqmut.runner.search.Kill;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Writes a kill's test, compiles it, and runs it on fresh class loaders. Only a test that works is a witness. */
public final class Trial {
    private static final String CLASS = "EqmutTrial";

    /**
     * A kill whose test passes on the original and fails on the mutant.
     *
     * @param action the last step that runs the change
     * @param needsUntouched the classes whose static state must be as a fresh JVM has it
     */
    public record Witness(
            Kill kill, TestCode test, Step action, Trace original, Trace mutant, Set<String> needsUntouched) {}

    private enum Result {
        PASSES,
        FAILS,
        ENDLESS,
        VOID
    }

    private final Project project;
    private final Bench bench;
    private final CallGraph graph;
    private final String testedClass;
    /** Why the last kill had no test. */
    public String problem;

    public Trial(Project project, Bench bench, CallGraph graph, String testedClass) {
        this.project = project;
        this.bench = bench;
        this.graph = graph;
        this.testedClass = testedClass;
    }

    /** Null if no form of its test works. {@code disturbers} stand for other tests that change static state. */
    public Witness of(Kill kill, List<Sequence> disturbers) {
        Trace original = bench.original(kill.sequence(), 0);
        Trace mutant = bench.mutant(kill.sequence(), 0);
        Step action = original.reaching.isEmpty()
                ? kill.sequence().last()
                : kill.sequence().get(original.reaching.length() - 1);
        long steps = bench.endlessSteps(kill);
        for (TestWriter.Form form : TestWriter.Form.values()) {
            try {
                TestCode test = new TestWriter(kill, bench.catalog, form).write(action, testedClass, graph);
                Map<String, byte[]> classes = project.compile(List.of(source(test)), asserts());
                Side fresh = bench.freshOriginal();
                Result expected = kill.diverges() ? Result.ENDLESS : Result.FAILS;
                if (run(fresh, classes, 0, steps) == Result.PASSES
                        && run(bench.freshMutant(), classes, 0, steps) == expected
                        // A static initialiser sees only the surroundings of its loader's first run.
                        && run(bench.freshOriginal(), classes, 1, steps) == Result.PASSES) {
                    Set<String> needs = dependence(fresh, classes, steps, original, disturbers);
                    if (needs != null) {
                        return new Witness(kill, test, action, original, mutant, needs);
                    }
                }
                problem = "its test does not hold on fresh class loaders";
            } catch (Project.NotCompiled | CannotWrite failure) {
                problem = "its test does not compile: " + failure.getMessage();
            }
        }
        return null;
    }

    /** Runs the test again, and after others. Null if it then fails though no static state is to blame. */
    private Set<String> dependence(
            Side side, Map<String, byte[]> classes, long steps, Trace original, List<Sequence> disturbers) {
        if (run(side, classes, 1, steps) != Result.PASSES || run(side, classes, 2, steps) != Result.PASSES) {
            return original.changedStatics.isEmpty() ? null : original.changedStatics;
        }
        Set<String> needs = new TreeSet<>();
        for (Sequence disturber : disturbers) {
            side.statics.restore();
            bench.disturb(side, disturber);
            if (run(side, classes, 0, steps) != Result.PASSES) {
                needs.addAll(side.statics.restore());
            }
        }
        return needs;
    }

    private Source source(TestCode test) {
        String packageName = bench.catalog.packageName;
        return new Source(
                CLASS + ".java",
                (packageName.isEmpty() ? "" : "package " + packageName + ";\n")
                        + "import static " + Asserts.class.getName() + ".*;\n"
                        + test.staticImports.stream()
                                .map(it -> "import static " + it + ";\n")
                                .collect(Collectors.joining())
                        + test.imports.stream()
                                .map(it -> "import " + it + ";\n")
                                .collect(Collectors.joining())
                        + "public class " + CLASS + " {\n" + String.join("\n", test.fields)
                        + "\npublic void run() throws Throwable {\n" + String.join("\n", test.before)
                        + "\ntry { test(); } finally {\n" + String.join("\n", test.after) + "\n}}\nvoid test() "
                        + (test.throwsClause.isEmpty() ? "" : "throws " + test.throwsClause) + " {\n"
                        + String.join("\n", test.steps) + "\n}\n" + String.join("\n", test.helpers) + "\n}\n");
    }

    /** javac does not see this module, so it is given the class files. */
    private static Map<String, byte[]> asserts() {
        Map<String, byte[]> classes = new HashMap<>();
        for (Class<?> type : List.of(Asserts.class, Asserts.Action.class)) {
            try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
                classes.put(type.getName(), in.readAllBytes());
            } catch (IOException unreadable) {
                throw new UncheckedIOException(unreadable);
            }
        }
        return classes;
    }

    private Result run(Side side, Map<String, byte[]> classes, int variant, long steps) {
        side.add(classes);
        Recording recording = new Recording(steps, Surroundings.variant(variant), side.statics);
        Globals.prepare(side, recording.surroundings);
        Probe.start(recording);
        Watchdog.watch(recording);
        Result result = Result.PASSES;
        try {
            String packageName = bench.catalog.packageName;
            Class<?> test = side.loadClass(packageName.isEmpty() ? CLASS : packageName + "." + CLASS);
            test.getMethod("run").invoke(test.getConstructor().newInstance());
        } catch (InvocationTargetException failure) {
            result = failure.getCause() instanceof StackOverflowError
                    ? Result.ENDLESS
                    : failure.getCause() instanceof VirtualMachineError ? Result.VOID : Result.FAILS;
        } catch (ReflectiveOperationException | LinkageError broken) {
            result = Result.VOID;
        } finally {
            Watchdog.watch(null);
            Globals.restore();
        }
        return recording.stopped == null
                ? result
                : recording.stopped == Stop.Cause.STEPS ? Result.ENDLESS : Result.VOID;
    }
}
