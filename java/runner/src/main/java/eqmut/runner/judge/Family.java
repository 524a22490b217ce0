package eqmut.runner.judge;

import eqmut.runner.generate.Change;
import eqmut.runner.model.Sequence;
import eqmut.runner.search.Bench;
import eqmut.runner.search.Search.Find;
import eqmut.runner.write.Test;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the searches for the mutants of one method have found. */
final class Family {
    /** A line's later mutants get at least this part of the work. */
    private static final int LEAST_SHARE = 8;

    private record Attempt(Change.Lines lines, long work) {}

    final String testedClass;
    /** The plainest first. */
    final List<Test> tests = new ArrayList<>();

    final List<Find> finds = new ArrayList<>();
    /** The sequences that changed static state, which other tests might also do. */
    final List<Sequence> disturbers = new ArrayList<>();
    /** Of the latest search. */
    Bench bench;

    private final Set<Sequence> known = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Map<Attempt, Integer> failures = new HashMap<>();

    Family(String testedClass) {
        this.testedClass = testedClass;
    }

    void add(Test test) {
        tests.add(test);
        tests.sort(Comparator.comparingInt(it -> it.kill.cost()));
    }

    void add(Find find) {
        if (known.add(find.sequence())) {
            finds.add(find);
        }
    }

    /** Each search of a line that was in vain halves the work of the next, which starts from its finds. */
    long share(Change.Lines lines, long work) {
        return work / failures.getOrDefault(new Attempt(lines, work), 1);
    }

    void noteFailure(Change.Lines lines, long work) {
        failures.merge(new Attempt(lines, work), 2, (divisor, two) -> Math.min(LEAST_SHARE, divisor * two));
    }
}
