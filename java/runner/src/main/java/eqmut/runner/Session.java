package eqmut.runner;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.generate.Change;
import eqmut.runner.model.Catalog;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import eqmut.runner.run.Side;
import eqmut.runner.run.Subclasses;
import eqmut.runner.search.Bench;
import eqmut.runner.search.Kill;
import eqmut.runner.search.Search;
import eqmut.runner.write.Trial;
import eqmut.runner.write.Trial.Witness;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Answers eqmut's requests about one project. A request is a list of strings, and a reply a JSON object. */
final class Session {
    private static final int MOST_TRIALS = 6;
    /** How much more to search when the only test found depends on the order of tests. */
    private static final long WORK_FOR_AN_INDEPENDENT_TEST = 600;

    /** What the mutants of one package share. None of it changes what a search does. */
    private record Neighbourhood(Catalog catalog, CallGraph graph, Subclasses subclasses) {}

    private final Map<String, Neighbourhood> packages = new HashMap<>();
    /** The kills of the mutants of the current line. */
    private final List<Kill> earlierKills = new ArrayList<>();

    private Project project;
    private Side forReflection;
    private String testedClass;
    private Search search;
    private Trial trial;

    Map<String, Object> answer(List<String> request) throws IOException {
        List<String> arguments = request.subList(1, request.size());
        return switch (request.get(0)) {
            case "project" -> project(arguments);
            case "mutant" -> mutant(arguments);
            case "search" -> search(arguments);
            default -> throw new IOException("unknown request " + request.get(0));
        };
    }

    /** The class path, then each file's path and text. */
    private Map<String, Object> project(List<String> arguments) throws IOException {
        List<Source> sources = new ArrayList<>();
        for (int at = 1; at < arguments.size(); at += 2) {
            sources.add(new Source(arguments.get(at), arguments.get(at + 1)));
        }
        project = new Project(sources, arguments.get(0).lines().map(Path::of).toList());
        forReflection = new Side(project, Map.of());
        return Json.object(
                "reply",
                "loaded",
                "left_out",
                project.leftOut.values().stream().map(Object::toString).toList());
    }

    /** Whether it starts a line, the seed, the path, the new text, the first and last line, and the only entry. */
    private Map<String, Object> mutant(List<String> arguments) {
        if (Boolean.parseBoolean(arguments.get(0))) {
            earlierKills.clear();
        }
        search = null;
        String path = arguments.get(2);
        Map<String, Instrumented> changed;
        try {
            changed = project.mutant(new Source(path, arguments.get(3)));
        } catch (Project.NotCompiled failure) {
            return Json.object("reply", "cannot", "reason", failure.getMessage());
        }
        List<String> classes = project.classesOf(path);
        if (classes.isEmpty() || classes.stream().noneMatch(changed::containsKey)) {
            return Json.object("reply", "cannot", "reason", "the mutant declares other classes than the original");
        }
        String packageName =
                classes.get(0).substring(0, Math.max(0, classes.get(0).lastIndexOf('.')));
        Neighbourhood around = packages.computeIfAbsent(packageName, name -> {
            Catalog catalog = new Catalog(forReflection, project.classes.keySet(), name);
            return new Neighbourhood(catalog, new CallGraph(project, catalog), new Subclasses(project, catalog));
        });
        Change.Lines lines =
                new Change.Lines(path, Integer.parseInt(arguments.get(4)), Integer.parseInt(arguments.get(5)));
        Change change = new Change(project, around.catalog(), around.graph(), changed, lines);
        Recording.watch(change.interests());
        Bench bench = new Bench(project, around.catalog(), around.subclasses(), changed);
        search = new Search(bench, around.graph(), change, Long.parseUnsignedLong(arguments.get(1)), arguments.get(6));
        if (!search.hasEntry()) {
            return Json.object("reply", "cannot", "reason", "no method that a test can call leads to the change");
        }
        testedClass = CallGraph.topLevel(change.methods.stream()
                .map(it -> it.className())
                .filter(classes::contains)
                .findFirst()
                .orElse(classes.get(0)));
        trial = new Trial(project, bench, around.graph(), testedClass);
        earlierKills.forEach(search::consider);
        return Json.object("reply", "ready");
    }

    /**
     * The work in all, the milliseconds, whether all proofs have failed, then hints: a number after {@code #}, a string
     * after a quote.
     */
    private Map<String, Object> search(List<String> arguments) {
        long work = Long.parseLong(arguments.get(0));
        long deadline = System.nanoTime() + Long.parseLong(arguments.get(1)) * 1_000_000;
        if (Boolean.parseBoolean(arguments.get(2))) {
            search.allowMocksOfClasses();
        }
        search.hint(arguments.stream().skip(3).map(Session::hint).toList());
        Witness best = null;
        for (int trials = 0;
                trials < MOST_TRIALS && (best == null || !best.needsUntouched().isEmpty());
                trials++) {
            Kill kill = search.next(work, () -> System.nanoTime() - deadline > 0);
            if (kill == null) {
                break;
            }
            Witness witness = trial.of(kill, search.disturbers);
            search.reject(kill);
            if (witness != null && (best == null || witness.needsUntouched().isEmpty())) {
                work = Math.min(work, search.work() + WORK_FOR_AN_INDEPENDENT_TEST);
                best = witness;
            }
        }
        if (best != null) {
            earlierKills.add(best.kill());
            return Json.object(
                    "reply",
                    "witness",
                    "diverges",
                    best.kill().diverges(),
                    "witness",
                    new WitnessJson(best).write(testedClass));
        }
        return Json.object("reply", "none", "reason", reason(), "is_late", System.nanoTime() - deadline > 0);
    }

    private static Object hint(String text) {
        if (!text.startsWith("#")) {
            return text.substring(1);
        }
        if (!text.matches("#-?\\d{1,19}")) {
            return Double.valueOf(text.substring(1));
        }
        long number = Long.parseLong(text.substring(1));
        return number == (int) number ? (Object) (int) number : (Object) number;
    }

    private String reason() {
        if (trial.problem != null) {
            return "a difference was found, but " + trial.problem;
        } else if (search.metUnsteadyDifference) {
            return "the only differences found rest on the clock, chance, identity or the order of a hash table";
        } else if (!search.hasReachedChange() && search.obstacles.contains(Stop.Cause.OUTSIDE)) {
            return "the code goes for a file, the network, a process or the environment, which is denied";
        } else if (!search.hasReachedChange() && search.obstacles.contains(Stop.Cause.EXIT)) {
            return "the code exits the JVM";
        } else if (search.hasSeenOtherState()) {
            return "the change alters an object's private state, but no call was found that shows it";
        }
        return search.hasReachedChange()
                ? "calls reach the change, but none shows a difference"
                : "no sequence of calls was found that reaches the change";
    }
}
