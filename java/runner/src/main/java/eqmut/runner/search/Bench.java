package eqmut.runner.search;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.compile.Project;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Sequence;
import eqmut.runner.probe.Surroundings;
import eqmut.runner.run.Execution;
import eqmut.runner.run.Side;
import eqmut.runner.run.Subclasses;
import eqmut.runner.run.Trace;
import java.util.Map;

/** The original and one mutant, each in a class loader of its own, and the work done on them. */
public final class Bench {
    private static final long FIRST_STEP_LIMIT = 20_000;
    private static final long LAST_STEP_LIMIT = 2_000_000;
    /** design.md's rule for {@code diverges} asks for a million; more makes a slow mutant less likely to pass. */
    private static final long ENDLESS_STEPS = 30_000_000;

    private static final long SLOWER_BY = 1000;
    /** A run costs about as much as this many steps, whatever it does. */
    private static final long STEPS_IN_A_RUN = 4000;

    public final Catalog catalog;
    private final Project project;
    private final Subclasses subclasses;
    private final Map<String, Instrumented> changed;
    private final Side original;
    private final Side mutant;
    private long stepLimit = FIRST_STEP_LIMIT;
    private long steps;

    public Bench(Project project, Catalog catalog, Subclasses subclasses, Map<String, Instrumented> changed) {
        this.project = project;
        this.catalog = catalog;
        this.subclasses = subclasses;
        this.changed = changed;
        original = freshOriginal();
        mutant = freshMutant();
    }

    public Side freshOriginal() {
        return new Side(project, Map.of());
    }

    public Side freshMutant() {
        return new Side(project, changed);
    }

    /** In runs, of which a long one counts as several. Unlike time, it is the same on every machine. */
    long work() {
        return steps / STEPS_IN_A_RUN;
    }

    /** For a program whose every run is long. */
    void allowLongerRuns() {
        stepLimit = Math.min(LAST_STEP_LIMIT, stepLimit * 10);
    }

    public Trace original(Sequence sequence, int variant) {
        return run(original, sequence, stepLimit, variant);
    }

    /** It gets more steps than the original, so that one that is only slower does not seem endless. */
    public Trace mutant(Sequence sequence, int variant) {
        return run(mutant, sequence, 2 * stepLimit, variant);
    }

    /** How many steps a mutant must outlast. */
    public long endlessSteps(Kill kill) {
        return Math.max(ENDLESS_STEPS, SLOWER_BY * original(kill.sequence(), 0).recording.steps);
    }

    boolean isReallyEndless(Kill kill) {
        return run(mutant, kill.sequence(), endlessSteps(kill), 0).ending == Trace.Ending.ENDLESS;
    }

    private Trace run(Side side, Sequence sequence, long limit, int variant) {
        Trace trace = new Execution(side, catalog, subclasses, limit, Surroundings.variant(variant)).run(sequence);
        steps += STEPS_IN_A_RUN + Math.min(trace.recording.steps, LAST_STEP_LIMIT);
        return trace;
    }

    /** Runs a sequence as an earlier test would, which leaves its static state behind. */
    public void disturb(Side side, Sequence sequence) {
        new Execution(side, catalog, subclasses, stepLimit, Surroundings.fixed()).runKeepingState(sequence);
    }

    /** Whether a kill holds in other surroundings: a few, or {@code many} if it met the clock or chance. */
    boolean isSteady(Kill kill, int many) {
        boolean usedChance = false;
        for (int variant = 0; variant < (usedChance ? many : Math.min(many, 4)); variant++) {
            Trace own = original(kill.sequence(), variant);
            if (!kill.passes(own)) {
                return false;
            }
            Trace other = mutant(kill.sequence(), variant);
            if (!kill.fails(other)) {
                return false;
            }
            usedChance |= own.recording.usedChance || other.recording.usedChance;
        }
        return true;
    }
}
