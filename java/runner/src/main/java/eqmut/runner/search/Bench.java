package eqmut.runner.search;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Sequence;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import eqmut.runner.probe.Surroundings;
import eqmut.runner.run.Execution;
import eqmut.runner.run.Side;
import eqmut.runner.run.Sides;
import eqmut.runner.run.Subclasses;
import eqmut.runner.run.Trace;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/** Runs sequences on the original and on one mutant, and counts the work. */
public final class Bench {
    private static final long FIRST_STEP_LIMIT = 20_000;
    private static final long LAST_STEP_LIMIT = 2_000_000;
    /** A run costs about as much as this many steps, whatever it does. */
    private static final long STEPS_IN_A_RUN = 4000;

    private static final int FEW_VARIANTS = 4;
    private static final int MOST_VARIANTS_OF_A_MUTANT = 150;

    /** A mutant that outlasts its original by more is mostly endless, and the rest would teach the search nothing. */
    private static final long FURTHER_GUIDING_STEPS = 2000;

    public final Catalog catalog;
    public final Sides sides;
    private final Subclasses subclasses;
    private long stepLimit = FIRST_STEP_LIMIT;
    private long steps;

    public Bench(Catalog catalog, Subclasses subclasses, Sides sides) {
        this.catalog = catalog;
        this.subclasses = subclasses;
        this.sides = sides;
    }

    /** In runs, of which a long one counts as several. Unlike time, it is the same on every machine. */
    public long work() {
        return steps / STEPS_IN_A_RUN;
    }

    /** For a program whose every run is long. */
    void allowLongerRuns() {
        stepLimit = Math.min(LAST_STEP_LIMIT, stepLimit * 10);
    }

    /** For the sequences that another search of the same code has found. */
    public void allowRunsAsLongAs(Bench other) {
        stepLimit = Math.max(stepLimit, other.stepLimit);
    }

    public Trace original(Sequence sequence) {
        Trace trace = run(sides.original(), sequence, stepLimit, 0, Long.MAX_VALUE);
        sides.note(trace.recording);
        return trace;
    }

    public Trace mutant(Sequence sequence, Trace original) {
        return mutant(sequence, 0, original.recording.steps + FURTHER_GUIDING_STEPS);
    }

    /** It gets more steps than the original, so that one that is only slower does not seem endless. */
    private Trace mutant(Sequence sequence, int variant, long guidingSteps) {
        Side side = sides.mutant();
        Trace trace = run(side, sequence, 2 * stepLimit, variant, guidingSteps);
        // The run may have shown that this mutant needs a loader of its own.
        return sides.mutant() == side ? trace : mutant(sequence, variant, guidingSteps);
    }

    private Trace run(Side side, Sequence sequence, long limit, int variant, long guidingSteps) {
        Recording recording =
                new Recording(limit, Surroundings.variant(variant), side.statics).guidingFor(guidingSteps);
        Trace trace = new Execution(side, catalog, subclasses, recording).run(sequence);
        boolean hasWaited = trace.recording.stopped == Stop.Cause.WAIT;
        long taken = recording.steps + recording.stepsInJdk;
        steps += STEPS_IN_A_RUN + (hasWaited ? LAST_STEP_LIMIT : Math.min(taken, LAST_STEP_LIMIT));
        return trace;
    }

    /** Runs a sequence as an earlier test would, which leaves its static state behind. */
    public void disturb(Side side, Sequence sequence) {
        Recording recording = new Recording(stepLimit, Surroundings.fixed(), side.statics).withoutGuidance();
        new Execution(side, catalog, subclasses, recording).runKeepingState(sequence);
    }

    /** Whether a kill holds in other surroundings: a few, or {@code many} if it met the clock or chance. */
    boolean isSteady(Kill kill, int many) {
        return holds(many, variant -> run(sides.original(), kill.sequence(), stepLimit, variant, 0), kill::passes)
                && failsSteadily(kill, many);
    }

    /** Whether the kill of another mutant, which is steady on the original, is one of this mutant too. */
    public boolean isKilledBy(Kill kill) {
        return failsSteadily(kill, Search.ALL_VARIANTS);
    }

    /** A test that misses its mutant now and then does less harm than one that fails, so this side gets fewer runs. */
    private boolean failsSteadily(Kill kill, int many) {
        // Each endless run takes all its steps.
        int most = kill.diverges() ? many / 25 + 1 : Math.min(many, MOST_VARIANTS_OF_A_MUTANT);
        return holds(most, variant -> mutant(kill.sequence(), variant, 0), kill::fails);
    }

    private static boolean holds(int many, IntFunction<Trace> runInVariant, Predicate<Trace> claim) {
        boolean usedChance = false;
        for (int variant = 0; variant < (usedChance ? many : Math.min(many, FEW_VARIANTS)); variant++) {
            Trace trace = runInVariant.apply(variant);
            if (!claim.test(trace)) {
                return false;
            }
            usedChance |= trace.recording.usedChance;
        }
        return true;
    }
}
