package eqmut.runner.judge;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.bytecode.MemberName;
import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.generate.Change;
import eqmut.runner.run.Side;
import eqmut.runner.run.Sides;
import eqmut.runner.schema.Edit;
import eqmut.runner.schema.Mutant;
import eqmut.runner.schema.Mutants;
import eqmut.runner.search.Bench;
import eqmut.runner.search.Supply;
import eqmut.runner.write.Trial;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Some mutants of one file. They are compiled together, and those of one method share what is found. */
public final class Group {
    /** How often a mutant's search goes on after its test has failed its trial. */
    private static final int MOST_TRIALS = 6;

    /** An edit, and the lines of the original that it replaces. */
    public record Member(Edit edit, Change.Lines lines) {}

    /** Says why no search is possible for a mutant. */
    public static final class Impossible extends Exception {
        private static final long serialVersionUID = 1L;

        Impossible(String reason) {
            super(reason, null, false, false);
        }
    }

    /** One set of compiled classes. The side is null unless they are a schema. */
    private record Build(Side side, Map<List<MemberName>, Supply> supplies) {}

    private final Project project;
    private final Neighbourhood around;
    private final List<String> classes;
    private final List<Member> members;
    private final long seed;
    private final String only;
    private final Mutants mutants;
    private final Map<Integer, Target> targets = new HashMap<>();
    private final Map<Map<String, Instrumented>, Build> builds = new IdentityHashMap<>();
    private final Map<List<MemberName>, Family> families = new HashMap<>();

    /** {@code only} is the name of the one method through which a change may be run, or empty. */
    public Group(Project project, Neighbourhood around, Source source, List<Member> members, long seed, String only) {
        this.project = project;
        this.around = around;
        this.classes = project.classesOf(source.path());
        this.members = members;
        this.seed = seed;
        this.only = only;
        mutants =
                new Mutants(project, source, members.stream().map(Member::edit).toList());
    }

    public Target target(int index) throws Impossible {
        if (!targets.containsKey(index)) {
            targets.put(index, newTarget(index));
        }
        return targets.get(index);
    }

    /** Drops a mutant's search, which holds class loaders. */
    public void forget(int index) {
        Target target = targets.remove(index);
        if (target != null && !target.bench.sides.mutant.isInSchema()) {
            builds.remove(target.bench.sides.mutant.classes());
        }
    }

    private Target newTarget(int index) throws Impossible {
        Mutant mutant;
        try {
            mutant = mutants.get(index);
        } catch (Project.NotCompiled failure) {
            throw new Impossible(failure.getMessage());
        }
        if (classes.stream().noneMatch(mutant.classes()::containsKey)) {
            throw new Impossible("the mutant declares other classes than the original");
        }
        Change.Lines lines = members.get(index).lines();
        List<MemberName> methods = Change.methodsOf(project, mutant, lines);
        Build build = builds.computeIfAbsent(
                mutant.classes(),
                key -> new Build(mutant.isInSchema() ? new Side(project, key) : null, new HashMap<>()));
        Supply supply = build.supplies()
                .computeIfAbsent(
                        methods,
                        key -> new Supply(
                                around.catalog(),
                                around.graph(),
                                new Change(around.catalog(), around.graph(), mutant, methods),
                                seed,
                                only));
        if (!supply.hasEntry()) {
            throw new Impossible("no method that a test can call leads to the change");
        }
        String testedClass = CallGraph.topLevel(methods.stream()
                .map(MemberName::className)
                .filter(classes::contains)
                .findFirst()
                .orElse(classes.get(0)));
        Bench bench = new Bench(around.catalog(), around.subclasses(), new Sides(project, mutant, build.side()));
        Family family = families.computeIfAbsent(methods, key -> new Family(testedClass));
        return new Target(project, family, supply, bench, lines);
    }

    /** Tries the tests that these have found, all in one compilation. Where one fails, the search goes on. */
    public void confirm(List<Target> found) {
        Trial trial = new Trial(project, around.graph());
        List<Target> waiting = found;
        for (int round = 1; !waiting.isEmpty(); round++) {
            trial.onOriginal(waiting.stream().map(Target::test).distinct().toList());
            boolean isLast = round == MOST_TRIALS;
            waiting = waiting.stream()
                    .filter(target -> target.confirm(trial, isLast))
                    .toList();
        }
    }
}
