package eqmut.runner.write;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.model.Sequence;
import eqmut.runner.probe.Asserts;
import eqmut.runner.probe.Probe;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Selector;
import eqmut.runner.probe.Stop;
import eqmut.runner.probe.Surroundings;
import eqmut.runner.run.Globals;
import eqmut.runner.run.Side;
import eqmut.runner.run.Sides;
import eqmut.runner.run.Watchdog;
import eqmut.runner.schema.Mutant;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Writes tests, compiles them, and runs them in class loaders that no search has used. A loader serves the next
 * test too, unless a run has changed its static state. Only a test that works here is a witness.
 */
public final class Trial {
    private static final String DOES_NOT_HOLD = "its test does not hold on fresh class loaders";

    /** Makes the name of each test's class unique. */
    private static long written;

    private enum Result {
        PASSES,
        FAILS,
        ENDLESS,
        VOID
    }

    private final Project project;
    private final CallGraph graph;
    /** A static initialiser sees only the surroundings of its loader's first run, so there is one for each of two. */
    private final Side[] originals = new Side[2];

    private final Map<Map<String, Instrumented>, Side> schemata = new IdentityHashMap<>();

    public Trial(Project project, CallGraph graph) {
        this.project = project;
        this.graph = graph;
    }

    /** Gives each test that has not been tried either its code or a problem. */
    public void onOriginal(List<Test> tests) {
        List<Test> waiting = new ArrayList<>(tests);
        waiting.removeIf(test -> test.code != null || test.problem != null);
        for (TestWriter.Form form : TestWriter.Form.values()) {
            // Raw types rule out Mockito's injection, and a longer search mostly finds a well-typed test.
            waiting.removeIf(test -> form == TestWriter.Form.RAW && !test.isLastResort && test.setsPrivateField());
            compile(waiting, form).forEach((test, code) -> {
                boolean passes = passes(test);
                test.code = passes ? code : null;
                test.problem = passes ? null : DOES_NOT_HOLD;
            });
            waiting.removeIf(test -> test.code != null);
        }
    }

    /** The code of those that compile. */
    private Map<Test, TestCode> compile(List<Test> tests, TestWriter.Form form) {
        Map<Test, TestCode> codes = new LinkedHashMap<>();
        Map<String, Test> byPath = new HashMap<>();
        List<Source> sources = new ArrayList<>();
        for (Test test : tests) {
            try {
                TestCode code =
                        new TestWriter(test.kill, test.bench.catalog, form).write(test.action, test.testedClass, graph);
                String name = "EqmutTrial" + ++written;
                String packageName = test.bench.catalog.packageName;
                test.className = packageName.isEmpty() ? name : packageName + "." + name;
                sources.add(source(code, packageName, name));
                byPath.put(name + ".java", test);
                codes.put(test, code);
            } catch (CannotWrite failure) {
                test.problem = "its test does not compile: " + failure.getMessage();
            }
        }
        Map<String, byte[]> classes = project.compileWhatCompiles(sources, (path, problem) -> {
            byPath.get(path).problem = "its test does not compile: " + problem.message();
            codes.remove(byPath.get(path));
        });
        codes.keySet().forEach(test -> test.classes = classes);
        return codes;
    }

    private boolean passes(Test test) {
        for (int variant = 0; variant < originals.length; variant++) {
            Side side = originals[variant] != null ? originals[variant] : new Side(project, Map.of());
            originals[variant] = null;
            if (run(side, test, variant) != Result.PASSES || variant == 0 && !holdsAmongOthers(side, test)) {
                return false;
            }
            boolean isUntouched = (variant > 0 || test.disturbers.isEmpty()) && isUntouched(side);
            originals[variant] = isUntouched ? side : null;
        }
        return true;
    }

    /** Runs the test again, and after others. It may fail only if static state is to blame, which it then needs. */
    private boolean holdsAmongOthers(Side side, Test test) {
        if (run(side, test, 1) != Result.PASSES || run(side, test, 2) != Result.PASSES) {
            test.needsUntouched = test.original.changedStatics;
            return !test.needsUntouched.isEmpty();
        }
        Set<String> needs = new TreeSet<>();
        for (Sequence disturber : test.disturbers) {
            side.restoreStatics();
            test.bench.disturb(side, disturber);
            if (run(side, test, 0) != Result.PASSES) {
                needs.addAll(side.restoreStatics());
            }
        }
        test.needsUntouched = needs;
        return true;
    }

    /** Null if the test fails as it should, and otherwise the problem. */
    public String onMutant(Test test, Sides sides) {
        Mutant mutant = sides.mutant;
        Result result = mutant.isInSchema() && !sides.runsInInitialiser() ? inSchema(test, mutant) : null;
        result = result != null ? result : run(sides.freshMutant(), test, 0);
        if (test.kill.diverges()) {
            return result == Result.ENDLESS ? null : "the mutant is only slower";
        }
        return result == Result.FAILS ? null : DOES_NOT_HOLD;
    }

    /** Null if the mutant needs a loader of its own. */
    private Result inSchema(Test test, Mutant mutant) {
        Side side = schemata.remove(mutant.classes());
        side = side != null ? side : new Side(project, mutant.classes());
        // This shows that the failure is this mutant's doing, and not that of the schema or of an earlier mutant.
        side.selector.select(Selector.NONE, Selector.NONE);
        if (run(side, test, 0) != Result.PASSES || !isUntouched(side)) {
            return null;
        }
        side.selector.select(mutant.hole(), mutant.number());
        Result result = run(side, test, 0);
        if (isUntouched(side)) {
            schemata.put(mutant.classes(), side);
        }
        return side.selector.wasPassedByInitialiser(mutant.hole()) ? null : result;
    }

    private static boolean isUntouched(Side side) {
        return side.restoreStatics().isEmpty();
    }

    private static Source source(TestCode test, String packageName, String name) {
        return new Source(
                name + ".java",
                (packageName.isEmpty() ? "" : "package " + packageName + ";\n")
                        + "import static " + Asserts.class.getName() + ".*;\n"
                        + test.staticImports.stream()
                                .map(it -> "import static " + it + ";\n")
                                .collect(Collectors.joining())
                        + test.imports.stream()
                                .map(it -> "import " + it + ";\n")
                                .collect(Collectors.joining())
                        + "public class " + name + " {\n" + String.join("\n", test.fields)
                        + "\npublic void run() throws Throwable {\n" + String.join("\n", test.before)
                        + "\ntry { test(); } finally {\n" + String.join("\n", test.after) + "\n}}\nvoid test() "
                        + (test.throwsClause.isEmpty() ? "" : "throws " + test.throwsClause) + " {\n"
                        + String.join("\n", test.steps) + "\n}\n" + String.join("\n", test.helpers) + "\n}\n");
    }

    private static Result run(Side side, Test test, int variant) {
        side.add(test.classes);
        Recording recording =
                new Recording(test.stepLimit, Surroundings.variant(variant), side.statics).withoutGuidance();
        Globals.prepare(side, recording.surroundings);
        Probe.start(recording);
        Watchdog.watch(recording);
        Result result = Result.PASSES;
        try {
            Class<?> type = side.loadClass(test.className);
            type.getMethod("run").invoke(type.getConstructor().newInstance());
        } catch (InvocationTargetException failure) {
            result = failure.getCause() instanceof StackOverflowError
                    ? Result.ENDLESS
                    : failure.getCause() instanceof VirtualMachineError ? Result.VOID : Result.FAILS;
        } catch (ReflectiveOperationException | LinkageError broken) {
            result = Result.VOID;
        } finally {
            recording.stopThreads();
            Watchdog.watch(null);
            Globals.restore();
        }
        return recording.stopped == null
                ? result
                : recording.stopped == Stop.Cause.STEPS ? Result.ENDLESS : Result.VOID;
    }
}
