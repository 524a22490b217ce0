package eqmut.runner.probe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What the probes see during one run. A site is a line or a comparison, by its number. */
public final class Recording {
    /** Static initialisers run once for a class loader, so they do not count against the run. */
    private static final long INITIALISER_STEPS = 50_000_000;

    private static final int MOST_WORDS = 24;

    private static Interest[] interests = {};
    /** For each site, the latest recording's entry, if {@code owner} says that it is current. */
    private static Visit[] visitsBySite = {};

    /** One site's part in a run. For a comparison, the operands that came closest. */
    public static final class Visit {
        public final int site;
        public final Interest interest;
        public int count;
        /** Bits for less, equal and greater; none for a line. */
        public int outcomes;

        public double left;
        public double right;
        private final Object owner;

        Visit(int site, Object owner) {
            this.site = site;
            this.interest = interests[site];
            this.owner = owner;
        }
    }

    public final List<Visit> visits = new ArrayList<>();
    /** Strings, numbers and patterns that the program looked for. */
    public final Set<Object> words = new LinkedHashSet<>();

    public final Surroundings surroundings;
    public final StaticState statics;
    public long steps;
    /** A hash of the lines that ran, in order. */
    public long path;

    public int linesInChangedMethods;
    public boolean changeRanInInitialiser;
    public boolean usedChance;
    /** Null unless the run was ended or is void. */
    public Stop.Cause stopped;

    final HashOrder hashOrder = new HashOrder();
    private final Set<Throwable> madeByProgram = Collections.newSetFromMap(new IdentityHashMap<>(2));
    private final Object token = new Object();
    private long limit;
    private int initialisers;
    private long initialiserSteps;

    public Recording(long limit, Surroundings surroundings, StaticState statics) {
        this.limit = limit;
        this.surroundings = surroundings;
        this.statics = statics;
    }

    /** Sets the interest of each site. It must cover every site of the classes that run. */
    public static void watch(Interest[] bySite) {
        interests = bySite;
        visitsBySite = Arrays.copyOf(visitsBySite, bySite.length);
    }

    public boolean isMadeByProgram(Throwable thrown) {
        return madeByProgram.contains(thrown);
    }

    void made(Throwable thrown) {
        madeByProgram.add(thrown);
    }

    boolean isInitialising() {
        return initialisers > 0;
    }

    void initialiser(int change) {
        initialisers = Math.max(0, initialisers + change);
    }

    void step() {
        if (initialisers > 0 ? ++initialiserSteps > INITIALISER_STEPS : ++steps > limit) {
            throw stop(Stop.Cause.STEPS);
        }
    }

    Stop stop(Stop.Cause cause) {
        spoil(cause);
        limit = 0;
        return new Stop();
    }

    /** Lets the run go on, though it can be no witness. */
    public void spoil(Stop.Cause cause) {
        if (stopped == null) {
            stopped = cause;
        }
    }

    void line(int site) {
        step();
        Interest interest = interests[site];
        boolean isChanged = interest.compareTo(Interest.CHANGED_METHOD) >= 0;
        if (initialisers > 0) {
            changeRanInInitialiser |= isChanged;
            return;
        }
        path = path * 1_000_003 + site;
        if (interest != Interest.NONE) {
            visit(site).count++;
            linesInChangedMethods += isChanged ? 1 : 0;
        }
    }

    void compare(double left, double right, int site) {
        if (interests[site] == Interest.NONE || initialisers > 0) {
            return;
        }
        Visit visit = visit(site);
        if (visit.count++ == 0 || Math.abs(left - right) < Math.abs(visit.left - visit.right)) {
            visit.left = left;
            visit.right = right;
        }
        visit.outcomes |= left < right ? 1 : left == right ? 2 : 4;
    }

    void word(Object word) {
        if (words.size() < MOST_WORDS && initialisers == 0) {
            words.add(word);
        }
    }

    private Visit visit(int site) {
        Visit visit = visitsBySite[site];
        if (visit == null || visit.owner != token) {
            visit = new Visit(site, token);
            visitsBySite[site] = visit;
            visits.add(visit);
        }
        return visit;
    }
}
