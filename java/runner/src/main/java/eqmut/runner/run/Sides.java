package eqmut.runner.run;

import eqmut.runner.compile.Project;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Selector;
import eqmut.runner.schema.Mutant;
import java.util.Map;

/** Where one mutant and its original run. The mutants of a schema share one loader, as far as they can. */
public final class Sides {
    /** These two are the rule for {@code diverges}. */
    private static final long ENDLESS_STEPS = 1_000_000;

    private static final long SLOWER_BY = 1000;

    /** These two are what a search asks of a mutant's initialisers, before a trial applies the rule. */
    private static final long SEEMS_ENDLESS_AFTER = 500_000;

    private static final long SEEMS_ENDLESS_AT = 10;

    public final Mutant mutant;
    private final Project project;
    private final Side shared;
    private Side own;
    private boolean hasRunInInitialiser;

    /** {@code schema} has the mutant's classes. It is null for a mutant that was compiled alone. */
    public Sides(Project project, Mutant mutant, Side schema) {
        this.project = project;
        this.mutant = mutant;
        shared = schema != null ? schema : new Side(project, Map.of());
    }

    public Side original() {
        shared.selector.select(Selector.NONE, Selector.NONE);
        return shared;
    }

    public Side mutant() {
        if (mutant.isInSchema() && !runsInInitialiser()) {
            shared.selector.select(mutant.hole(), mutant.number());
            return shared;
        }
        own = own != null ? own : loadMutant(SEEMS_ENDLESS_AFTER + SEEMS_ENDLESS_AT * stepsOfInitialisers());
        return own;
    }

    /** For the trial of a finished test. */
    public Side freshMutant() {
        return loadMutant(endlessSteps(stepsOfInitialisers()));
    }

    private long stepsOfInitialisers() {
        return shared.statics.initialisers.steps();
    }

    private Side loadMutant(long stepsForInitialisers) {
        Side side = new Side(project, mutant.classes());
        side.selector.select(mutant.hole(), mutant.number());
        side.selector.fix();
        side.statics.initialisers.limitTo(stepsForInitialisers);
        return side;
    }

    /** How many steps a mutant must outlast, where the original takes so many. */
    public static long endlessSteps(long original) {
        return Math.max(ENDLESS_STEPS, SLOWER_BY * original);
    }

    /** Takes note of a run of the original. */
    public void note(Recording recording) {
        hasRunInInitialiser |= recording.changeRanInInitialiser;
    }

    /** If so, any run may differ. */
    public boolean runsInInitialiser() {
        return mutant.isInSchema() ? shared.selector.wasPassedByInitialiser(mutant.hole()) : hasRunInInitialiser;
    }

    /** Whether the mutant may run otherwise than the original did here. */
    public boolean mayDiffer(Trace original) {
        return runsInInitialiser()
                || (mutant.isInSchema() ? original.recording.holes.get(mutant.hole()) : !original.reaching.isEmpty());
    }
}
