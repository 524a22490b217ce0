package eqmut.runner.probe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What the probes see during one run. A site is a line or a comparison, by its number. */
public final class Recording {
    private static final int MOST_WORDS = 24;
    /** Copying so many takes about as long as a step. */
    private static final int CHARACTERS_IN_A_STEP = 128;
    /** For each step that a run may take, it may spend so many on copying. */
    private static final int STEPS_FOR_COPYING = 20;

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

    /** The holes of a schema that the run has passed, if it guides a search. */
    public final BitSet holes = new BitSet();

    public final Surroundings surroundings;
    public final StaticState statics;
    public long steps;
    /** What its slow calls of the JDK count as, in steps. They do not count for the step limit. */
    public long stepsInJdk;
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
    /** Only this thread guides a search. What others do depends on timing. */
    private final Thread owner = Thread.currentThread();

    private Threads threads;
    private long limit;
    private long stepsOfCopying;
    private boolean isGuiding = true;
    private long guidingSteps = Long.MAX_VALUE;
    /** Up to this count a step needs no more attention. */
    private long quietSteps;

    private int initialisers;

    public Recording(long limit, Surroundings surroundings, StaticState statics) {
        this.limit = limit;
        this.surroundings = surroundings;
        this.statics = statics;
    }

    /** Sets the interest of each site. It must cover every site of the classes that run. */
    public static void watch(Interest[] bySite) {
        interests = bySite;
        if (visitsBySite.length < bySite.length) {
            visitsBySite = Arrays.copyOf(visitsBySite, bySite.length);
        }
    }

    public synchronized boolean isMadeByProgram(Throwable thrown) {
        return madeByProgram.contains(thrown);
    }

    synchronized void made(Throwable thrown) {
        madeByProgram.add(thrown);
    }

    /** What an initialiser starts serves later runs too. */
    synchronized void starts(Object threadOrPool) {
        if (initialisers == 0) {
            threads = threads != null ? threads : new Threads();
            threads.adopt(threadOrPool);
        }
    }

    /** Call it when the run is over. */
    public void stopThreads() {
        if (threads != null) {
            threads.stopAll();
        }
    }

    boolean isOwnThread() {
        return Thread.currentThread() == owner;
    }

    boolean isInitialising() {
        return initialisers > 0;
    }

    void initialiser(int change) {
        initialisers = Math.max(0, initialisers + change);
        quietSteps = isGuiding || initialisers > 0 ? 0 : limit;
    }

    /** These three are small, so that the JIT inlines them, and do little in a run that guides no search. */
    void step() {
        if (++steps > quietSteps) {
            countStep();
        }
    }

    void line(int site) {
        if (++steps > quietSteps) {
            noteLine(site);
        }
    }

    void compare(double left, double right, int site) {
        if (isGuiding) {
            noteComparison(left, right, site);
        }
    }

    /** An initialiser runs in only one of a loader's runs, so its work is not that run's. */
    void workInJdk(int count) {
        stepsInJdk += initialisers == 0 && isOwnThread() ? count : 0;
    }

    void copy(int characters) {
        if (characters >= CHARACTERS_IN_A_STEP && initialisers == 0) {
            workInJdk(characters / CHARACTERS_IN_A_STEP);
            stepsOfCopying += characters / CHARACTERS_IN_A_STEP;
            if (stepsOfCopying / STEPS_FOR_COPYING > limit) {
                throw stop(Stop.Cause.COST);
            }
        }
    }

    /** Counts steps and nothing else once it has taken so many. */
    public Recording guidingFor(long count) {
        guidingSteps = count;
        return count > 0 ? this : withoutGuidance();
    }

    /** Counts steps and nothing else from here on. */
    public Recording withoutGuidance() {
        isGuiding = false;
        initialiser(0);
        return this;
    }

    void pass(int hole) {
        if (isGuiding && !holes.get(hole)) {
            synchronized (this) {
                holes.set(hole);
            }
        }
    }

    private void countStep() {
        steps -= initialisers > 0 ? 1 : 0;
        if (initialisers > 0 ? !statics.initialisers.takeStep() : steps > limit) {
            throw stop(Stop.Cause.STEPS);
        }
        if (steps > guidingSteps && isGuiding) {
            withoutGuidance();
        }
    }

    Stop stop(Stop.Cause cause) {
        spoil(cause);
        limit = 0;
        quietSteps = 0;
        return new Stop();
    }

    /** Lets the run go on, though it can be no witness. */
    public void spoil(Stop.Cause cause) {
        if (stopped == null) {
            stopped = cause;
        }
    }

    private void noteLine(int site) {
        countStep();
        Interest interest = interests[site];
        boolean isChanged = interest == Interest.CHANGED_METHOD || interest == Interest.CHANGED_LINE;
        if (initialisers > 0) {
            changeRanInInitialiser |= isChanged;
            return;
        }
        if (!isOwnThread()) {
            linesInChangedMethods += isChanged ? 1 : 0;
            return;
        }
        path = path * 1_000_003 + site;
        if (interest != Interest.NONE) {
            visit(site).count++;
            linesInChangedMethods += isChanged ? 1 : 0;
        }
    }

    private void noteComparison(double left, double right, int site) {
        if (interests[site] == Interest.NONE || initialisers > 0 || !isOwnThread()) {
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
        if (isGuiding && words.size() < MOST_WORDS && initialisers == 0 && isOwnThread()) {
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
