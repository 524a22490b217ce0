package eqmut.runner.judge;

import eqmut.runner.compile.Project;
import eqmut.runner.generate.Change;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import eqmut.runner.run.Trace;
import eqmut.runner.search.Bench;
import eqmut.runner.search.Kill;
import eqmut.runner.search.Search;
import eqmut.runner.search.Search.Find;
import eqmut.runner.search.Supply;
import eqmut.runner.write.Test;
import eqmut.runner.write.Trial;
import eqmut.runner.write.Witness;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One mutant's way to a witness: the tests of its method's other mutants first, then a search of its own. */
public final class Target {
    /** How much more to search when the only test found depends on the order of tests. */
    private static final long WORK_FOR_AN_INDEPENDENT_TEST = 600;
    /** A search starts from one of the family's finds for every so many runs that it may make. */
    private static final int RUNS_FOR_A_SEED = 5;

    /** What a search may spend. The work is in runs. It and the time include those of earlier searches. */
    public record Budget(long work, Duration time, boolean mayMockClasses) {}

    final Bench bench;
    private final Project project;
    private final Family family;
    private final Supply supply;
    private final Change.Lines lines;
    private final Search search;
    private final Set<Test> tried = new HashSet<>();
    private int knownFinds;
    private long mostWork;
    private long mostNanos;
    private long nanos;
    private boolean isLastSearch;
    private Test test;
    private Witness witness;
    /** Why the last kill had no test. */
    private String problem;

    Target(Project project, Family family, Supply supply, Bench bench, Change.Lines lines) {
        this.project = project;
        this.family = family;
        this.supply = supply;
        this.bench = bench;
        this.lines = lines;
        search = new Search(bench, supply, family.disturbers, family::add);
    }

    /** Whether there is now a test, which has yet to be confirmed. */
    public boolean search(Budget budget, List<Object> hints) {
        supply.hint(hints);
        isLastSearch = budget.mayMockClasses();
        if (isLastSearch) {
            supply.allowMocksOfClasses();
        }
        mostWork = family.share(lines, budget.work());
        mostNanos = budget.time().toNanos();
        if (!findTest()) {
            family.noteFailure(lines, budget.work());
        }
        return test != null;
    }

    private boolean findTest() {
        watch();
        if (family.bench != null) {
            bench.allowRunsAsLongAs(family.bench);
        }
        family.bench = bench;
        test = family.tests.stream().filter(this::isKilledBy).findFirst().orElse(null);
        if (test != null) {
            return true;
        }
        long start = System.nanoTime() - nanos;
        Kill kill = search.next(seeds(), mostWork, () -> System.nanoTime() - start >= mostNanos);
        knownFinds = family.finds.size();
        nanos = System.nanoTime() - start;
        if (kill != null) {
            test = new Test(kill, bench, family.testedClass, family.disturbers);
            test.isLastResort = isLastSearch;
            family.add(test);
            family.add(new Find(kill.sequence(), kill.element(), test.original.recording.holes));
            tried.add(test);
        }
        return test != null;
    }

    private void watch() {
        Recording.watch(supply.change.interests(project.instrumenter.siteCount(), lines));
    }

    /** A mutant that never ends in another's test may still be killed by a better one. */
    private boolean isKilledBy(Test other) {
        return other.problem == null
                && !other.kill.diverges()
                && tried.add(other)
                && (!bench.sides.mutant.isInSchema() || other.mayPass(bench.sides))
                && bench.isKilledBy(other.kill);
    }

    /** Those of the family's new finds that reach this mutant, or else any, evenly spread. */
    private List<Find> seeds() {
        List<Find> fresh = family.finds.subList(knownFinds, family.finds.size());
        int hole = bench.sides.mutant.hole();
        List<Find> reaching =
                fresh.stream().filter(it -> hole >= 0 && it.holes().get(hole)).toList();
        List<Find> all = reaching.isEmpty() ? fresh : reaching;
        int count = (int) Math.min(all.size(), Math.max(0, mostWork - bench.work()) / RUNS_FOR_A_SEED);
        return java.util.stream.IntStream.range(0, count)
                .mapToObj(at -> all.get(all.size() - 1 - (int) ((long) at * all.size() / count)))
                .toList();
    }

    Test test() {
        return test;
    }

    /** Runs the test, which has been tried on the original, on the mutant. Tells whether another is to be tried. */
    boolean confirm(Trial trial, boolean isLast) {
        watch();
        problem = test.problem != null ? test.problem : trial.onMutant(test, bench.sides);
        if (problem == null && (witness == null || test.needsUntouched.isEmpty())) {
            Trace mutant = bench.mutant(test.kill.sequence(), test.original);
            witness = new Witness(test, mutant);
            mostWork = Math.min(mostWork, bench.work() + WORK_FOR_AN_INDEPENDENT_TEST);
        }
        search.reject(test.kill);
        return !isLast && (witness == null || !witness.test().needsUntouched.isEmpty()) && findTest();
    }

    /** Null unless a test has been confirmed. */
    public Witness witness() {
        return witness;
    }

    public boolean isLate() {
        return nanos >= mostNanos;
    }

    /** Why there is no witness. */
    public String reason() {
        if (problem != null) {
            return "a difference was found, but " + problem;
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
