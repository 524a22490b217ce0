package eqmut.runner.search;

import eqmut.runner.generate.Dice;
import eqmut.runner.generate.Parent;
import eqmut.runner.probe.Interest;
import eqmut.runner.probe.Recording;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The sequences that each did something that none before it had. */
final class Corpus {
    /** How close a run came to a kill. */
    enum Progress {
        FAR(1),
        NEAR(2),
        IN_METHOD(6),
        ON_LINE(16),
        OTHER_PATH(22),
        OTHER_STATE(30);

        final int weight;

        Progress(int weight) {
            this.weight = weight;
        }
    }

    private final Dice dice;
    private final Map<Progress, List<Parent>> parents = new EnumMap<>(Progress.class);
    private final Set<Long> features = new HashSet<>();
    private Progress best = Progress.FAR;

    Corpus(Dice dice) {
        this.dice = dice;
    }

    boolean isEmpty() {
        return parents.isEmpty();
    }

    Progress best() {
        return best;
    }

    /** Notes the lines that ran, how often, and how each comparison went. Tells whether any of it is new. */
    boolean note(Recording recording, Progress progress) {
        boolean isNew = false;
        // What happens elsewhere is new again in a run that also reaches the change.
        long stage = progress.compareTo(Progress.OTHER_PATH) >= 0 ? 2 : progress == Progress.ON_LINE ? 1 : 0;
        for (Recording.Visit visit : recording.visits) {
            long detail = visit.outcomes;
            if (visit.interest == Interest.NEAR) {
                // Coming close in a caller's test is what gets past it.
                detail |= visit.outcomes != 0 && Math.abs(visit.left - visit.right) <= 1 ? 8 : 0;
            } else {
                double distance = visit.outcomes == 0 ? visit.count : Math.abs(visit.left - visit.right);
                detail |= Math.min(12, 64 - Long.numberOfLeadingZeros((long) distance)) << 3;
            }
            isNew |= features.add((long) visit.site << 16 | stage << 12 | detail);
        }
        return isNew;
    }

    void add(Parent parent, Progress progress) {
        parents.computeIfAbsent(progress, key -> new ArrayList<>()).add(parent);
        best = progress.compareTo(best) > 0 ? progress : best;
    }

    /** Recent and short sequences are preferred. */
    Parent pick() {
        List<Parent> group = parents.get(dice.<Progress>pick(List.copyOf(parents.keySet()), it -> it.weight));
        int from = dice.chance(0.4) ? Math.max(0, group.size() - 4) : 0;
        Parent one = group.get(dice.between(from, group.size() - 1));
        Parent other = group.get(dice.between(from, group.size() - 1));
        return one.sequence().size() <= other.sequence().size() || dice.chance(0.3) ? one : other;
    }
}
