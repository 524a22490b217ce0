package eqmut.runner.search;

import eqmut.runner.generate.Breeder;
import eqmut.runner.generate.CannotMake;
import eqmut.runner.generate.Dice;
import eqmut.runner.generate.Dictionary;
import eqmut.runner.generate.Numbers;
import eqmut.runner.generate.Parent;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.probe.Interest;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import eqmut.runner.run.Seen;
import eqmut.runner.run.Trace;
import eqmut.runner.search.Corpus.Progress;
import eqmut.runner.search.Revealer.Infection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Looks for a kill of one mutant. It is a coverage-guided search over sequences of calls: the original
 * runs each, and the mutant those that reach the change. It can be continued with a larger budget.
 */
public final class Search {
    /** Surroundings in which a kill that met the clock or chance must hold: during the search, and at its end. */
    private static final int SOME_VARIANTS = 24;

    static final int ALL_VARIANTS = 600;
    private static final int MOST_WORK_FOR_SHRINKING = 2500;
    private static final int MOST_REPAIRS = 3;
    private static final int RUNS_FOR_A_REVEAL = 160;
    private static final int DEEPEST_REVEAL = 3;
    private static final int MOST_DISTURBERS = 12;

    /** One sequence on both sides. The mutant's trace is null if the change was not reached. */
    private record Run(Sequence sequence, Ty element, Trace original, Trace mutant) {}

    /** A sequence that did something new, and the holes that it passed. */
    public record Find(Sequence sequence, Ty element, BitSet holes) {}

    /** Why runs that reached the change could be no witness. */
    public final Set<Stop.Cause> obstacles = EnumSet.noneOf(Stop.Cause.class);

    public boolean metUnsteadyDifference;

    private final Bench bench;
    private final Catalog catalog;
    private final Dice dice;
    private final Dictionary dictionary;
    private final Breeder breeder;
    private final Revealer revealer;
    private final Corpus corpus;
    private final String only;
    private final List<Sequence> disturbers;
    private final Consumer<Find> onFind;
    private final Map<Object, Integer> failures = new HashMap<>();
    private final Map<Object, Integer> reveals = new HashMap<>();
    private int endlessRuns;
    private Kill best;

    /** {@code disturbers} gets the sequences that change static state, and {@code onFind} each new find. */
    public Search(Bench bench, Supply supply, List<Sequence> disturbers, Consumer<Find> onFind) {
        this.bench = bench;
        this.catalog = bench.catalog;
        this.disturbers = disturbers;
        this.onFind = onFind;
        only = supply.only;
        dice = supply.dice;
        dictionary = supply.dictionary;
        breeder = supply.breeder;
        revealer = supply.revealer;
        corpus = new Corpus(dice);
    }

    public boolean hasReachedChange() {
        return corpus.best().compareTo(Progress.ON_LINE) >= 0;
    }

    public boolean hasSeenOtherState() {
        return corpus.best() == Progress.OTHER_STATE;
    }

    private long work() {
        return bench.work();
    }

    /** The best kill that the work allows, shrunk and steady; null if there is none. It starts from the seeds. */
    public Kill next(List<Find> seeds, long mostWork, BooleanSupplier isLate) {
        Iterator<Find> untried = seeds.iterator();
        long enough = mostWork;
        Kill shrunk = null;
        for (int idle = 0; work() < enough && idle < 10_000 && !isLate.getAsBoolean(); idle++) {
            long before = work();
            if (untried.hasNext()) {
                Find seed = untried.next();
                explore(seed.sequence(), seed.element());
            } else {
                advance();
            }
            idle = work() > before ? 0 : idle;
            if (best != null && enough == mostWork) {
                best = best.diverges() ? best : shrink(best, isLate);
                shrunk = best.diverges() ? null : best;
                enough = Math.min(mostWork - 1, work() + (best.isNatural() ? 0 : best.diverges() ? 1500 : 800));
            }
        }
        Kill found = best == null || best == shrunk ? best : shrink(best, isLate);
        best = null;
        if (found != null && !bench.isSteady(found, ALL_VARIANTS)) {
            metUnsteadyDifference |= !found.diverges();
            reject(found);
            return next(List.of(), mostWork, isLate);
        }
        return found == null ? null : withMeaning(found);
    }

    /** A test that only shows that nothing is thrown gets an assertion on what the call leaves, if there is one. */
    private Kill withMeaning(Kill kill) {
        Sequence sequence = kill.sequence();
        Trace original = bench.original(sequence);
        boolean saysLittle = kill.assertion() instanceof Assertion.Returns
                || kill.assertion().equals(new Assertion.Equals(Seen.NULL, false));
        int source = kill.assertion() instanceof Assertion.Returns
                        && sequence.last().hasReceiver()
                ? sequence.indexOf(((Value.Result) sequence.last().inputs().get(0)).step())
                : sequence.size() - 1;
        if (!saysLittle
                || kill.diverges()
                || !kill.passes(original)
                || !(original.result(source) instanceof Seen.Thing)) {
            return kill;
        }
        for (Sequence longer :
                revealer.observations(sequence, new Infection(source, ""), original, original, kill.element())) {
            Trace trace = bench.original(longer);
            Seen result = trace.result(longer.size() - 1);
            if (result != null
                    && result.isWritable()
                    && !result.equals(Seen.NULL)
                    && longer.last().inputs().size() == 1) {
                Kill fuller =
                        new Kill(longer, new Assertion.Equals(result, true), kill.penalty(), false, kill.element());
                if (bench.isSteady(fuller, ALL_VARIANTS)) {
                    return fuller;
                }
            }
        }
        return kill;
    }

    /** Makes kills of the same kind less welcome. */
    public void reject(Kill kill) {
        failures.merge(kind(kill), 4, Integer::sum);
    }

    private static Object kind(Kill kill) {
        Object last = kill.sequence().last().member();
        return List.of(last == null ? "" : last, kill.assertion().getClass(), kill.penalty());
    }

    private Kill shrink(Kill kill, BooleanSupplier isLate) {
        long end = work() + MOST_WORK_FOR_SHRINKING;
        return new Shrinker(
                        kill,
                        breeder,
                        sequence -> {
                            Run run = work() < end ? run(sequence, kill.element()) : null;
                            return run == null || run.mutant() == null ? List.of() : kills(run);
                        },
                        simpler -> bench.isSteady(simpler, isLate.getAsBoolean() ? 4 : SOME_VARIANTS))
                .shrink();
    }

    private void advance() {
        try {
            double freshShare = corpus.isEmpty() || work() < 40 ? 1 : hasReachedChange() ? 0.12 : 0.3;
            if (dice.chance(freshShare)) {
                Ty element = dice.chance(0.7) ? Ty.STRING : dice.chance(0.7) ? Ty.of(Integer.class) : Ty.OBJECT;
                explore(breeder.fresh(element), element);
                return;
            }
            Parent parent = corpus.pick();
            if (dice.chance(0.06)) {
                solve(parent);
            } else {
                explore(breeder.vary(parent), parent.element());
            }
        } catch (CannotMake none) {
            return;
        }
    }

    /** The secant method: moves one input so that a comparison's operands meet, if they depend on it linearly. */
    private void solve(Parent parent) {
        Recording.Visit comparison = dice.pick(parent.comparisons(), it -> Math.pow(8, it.interest.ordinal()));
        Sequence sequence = parent.sequence();
        Sequence.Slot slot = dice.pick(Breeder.literalSlots(sequence));
        Object value = ((Value.Literal) sequence.get(slot)).value();
        double probe = dice.pick(List.of(1, 1, 1, 100));
        Run probed = shifted(parent, slot, value, probe);
        for (Recording.Visit visit : probed == null ? List.<Recording.Visit>of() : probed.original().recording.visits) {
            double gap = comparison.left - comparison.right;
            double amount = -gap * probe / (visit.left - visit.right - gap);
            if (visit.site == comparison.site && Double.isFinite(amount)) {
                List.of(0, 1, -1).forEach(offset -> shifted(parent, slot, value, amount + offset));
            }
        }
    }

    private Run shifted(Parent parent, Sequence.Slot slot, Object value, double amount) {
        Object other = Numbers.shift(value, amount);
        return other == null ? null : explore(parent.sequence().with(slot, new Value.Literal(other)), parent.element());
    }

    /** Null if the original does not get to the end of any useful part of it. */
    private Run run(Sequence given, Ty element) {
        Sequence sequence = given;
        for (int repairs = 0; sequence.size() > 0; repairs++) {
            Trace original = bench.original(sequence);
            int stop = original.results.size() - (original.ending == Trace.Ending.THREW ? 1 : 0);
            if (original.ending == Trace.Ending.ENDLESS || original.ending == Trace.Ending.VOID) {
                noteObstacle(original);
                return null;
            }
            // A step that fails beside the point should not cost the steps after it.
            boolean isInTheWay = original.ending == Trace.Ending.BROKEN
                    || stop < sequence.size() - 1 && !original.reaching.get(stop) && original.reaching.isEmpty();
            if (isInTheWay && repairs < MOST_REPAIRS) {
                sequence = sequence.without(Math.min(stop, sequence.size() - 1)).withoutLeftovers(sequence);
            } else if (original.hasEnded()) {
                sequence = sequence.first(original.results.size());
                Trace mutant = bench.sides.mayDiffer(original) ? bench.mutant(sequence, original) : null;
                return new Run(sequence, element, original, mutant);
            } else {
                return null;
            }
        }
        return null;
    }

    private void noteObstacle(Trace original) {
        if (!original.reaching.isEmpty() && original.recording.stopped != null) {
            obstacles.add(original.recording.stopped);
        }
        if (original.ending == Trace.Ending.ENDLESS && ++endlessRuns % 20 == 0 && !hasReachedChange()) {
            bench.allowLongerRuns();
        }
    }

    private List<Kill> kills(Run run) {
        if (run.mutant().ending == Trace.Ending.VOID) {
            obstacles.add(run.mutant().recording.stopped == null ? Stop.Cause.COST : run.mutant().recording.stopped);
            return List.of();
        }
        boolean isElsewhere = !only.isEmpty()
                && run.original().reaching.stream()
                        .mapToObj(run.sequence()::get)
                        .anyMatch(step -> step.called() == null
                                || !step.called().getName().equals(only));
        return isElsewhere
                ? List.of()
                : Differences.of(catalog, run.sequence(), run.element(), run.original(), run.mutant());
    }

    private Run explore(Sequence sequence, Ty element) {
        Run run = run(sequence, element);
        if (run == null) {
            return null;
        }
        Trace original = run.original();
        dictionary.learn(original.recording.words);
        if (!original.changedStatics.isEmpty() && disturbers.size() < MOST_DISTURBERS) {
            disturbers.add(run.sequence());
        }
        List<Infection> infections = run.mutant() == null ? List.of() : judge(run);
        if (!infections.isEmpty() && differsFromItself(run)) {
            infections = List.of();
        }
        Progress progress = progress(run, !infections.isEmpty());
        boolean isNew = corpus.note(original.recording, progress);
        if (run.mutant() != null && progress.compareTo(Progress.ON_LINE) >= 0) {
            isNew |= corpus.note(run.mutant().recording, progress);
        }
        Sequence kept = run.sequence();
        if (!infections.isEmpty() && original.result(kept.size() - 1) instanceof Seen.Thrown thrown) {
            kept = Differences.expecting(catalog, kept, thrown);
        }
        for (Infection infection : infections) {
            Object kind = List.of(
                    infection.field(),
                    original.values.get(infection.step()).getClass().getName());
            int earlier = reveals.merge(kind, 1, Integer::sum);
            if ((earlier <= 2 || isNew && dice.chance(0.2) || dice.chance(0.01))
                    && (best == null || !best.isNatural())) {
                reveal(new Run(kept, element, original, run.mutant()), infection);
            }
            isNew |= earlier == 1;
        }
        if (isNew || corpus.isEmpty()) {
            corpus.add(parent(kept, element, original), progress);
            onFind.accept(new Find(kept, element, original.recording.holes));
        }
        return run;
    }

    /** As where the JDK has ordered objects by their identity hashes. */
    private boolean differsFromItself(Run run) {
        return !Revealer.infections(run.original(), bench.original(run.sequence()))
                .isEmpty();
    }

    /** Keeps the run's best steady kill, and gives the objects that differ inside. */
    private List<Infection> judge(Run run) {
        int tried = 0;
        for (Kill kill : kills(run)) {
            int failed = failures.getOrDefault(kind(kill), 0);
            if ((best == null || kill.cost() < best.cost())
                    && (failed < 8 || dice.chance(4.0 / failed))
                    && tried++ < 12) {
                if (bench.isSteady(kill, SOME_VARIANTS)) {
                    best = kill;
                } else {
                    metUnsteadyDifference |=
                            kill.sequence().size() == run.original().reaching.length() && bench.isSteady(kill, 1);
                    failures.merge(kind(kill), 1, Integer::sum);
                }
            }
        }
        return run.mutant().hasEnded() ? Revealer.infections(run.original(), run.mutant()) : List.of();
    }

    /** Breadth first, through the calls whose results differ inside in their turn. */
    private void reveal(Run start, Infection first) {
        record Lead(Run run, Infection infection, int depth) {}
        Deque<Lead> leads = new ArrayDeque<>(List.of(new Lead(start, first, 1)));
        long end = work() + 2 * RUNS_FOR_A_REVEAL;
        Kill before = best;
        while (!leads.isEmpty() && work() < end && best == before) {
            Lead lead = leads.remove();
            Run from = lead.run();
            for (Sequence longer : revealer.observations(
                    from.sequence(), lead.infection(), from.original(), from.mutant(), from.element())) {
                Run run = work() < end && (best == null || !best.isNatural()) ? run(longer, from.element()) : null;
                if (run != null && run.mutant() != null) {
                    List<Infection> infections = judge(run);
                    boolean isDeeper = !infections.isEmpty()
                            && infections.get(0).step() == longer.size() - 1
                            && run.original().ending == Trace.Ending.COMPLETED;
                    if (isDeeper && lead.depth() < DEEPEST_REVEAL) {
                        leads.add(new Lead(run, infections.get(0), lead.depth() + 1));
                    }
                }
            }
        }
    }

    private Progress progress(Run run, boolean isInfected) {
        Interest nearest = bench.sides.runsInInitialiser() ? Interest.CHANGED_LINE : Interest.NONE;
        for (Recording.Visit visit : run.original().recording.visits) {
            nearest = visit.interest.compareTo(nearest) > 0 ? visit.interest : nearest;
        }
        boolean hasOtherPath = run.mutant() != null && run.mutant().recording.path != run.original().recording.path;
        return isInfected
                ? Progress.OTHER_STATE
                : switch (nearest) {
                    case NONE -> Progress.FAR;
                    case NEAR -> Progress.NEAR;
                    case CHANGED_METHOD -> Progress.IN_METHOD;
                    case CHANGED_LINE -> hasOtherPath ? Progress.OTHER_PATH : Progress.ON_LINE;
                };
    }

    private Parent parent(Sequence sequence, Ty element, Trace trace) {
        List<Class<?>> classes = new ArrayList<>();
        trace.results.forEach(
                seen -> classes.add(seen instanceof Seen.Thing thing ? catalog.find(thing.type()) : null));
        classes.replaceAll(type -> type == Object.class ? null : type);
        List<Recording.Visit> comparisons =
                trace.recording.visits.stream().filter(it -> it.outcomes != 0).toList();
        return new Parent(sequence, element, classes, comparisons, trace.calls, trace.ranOutOfInput);
    }
}
