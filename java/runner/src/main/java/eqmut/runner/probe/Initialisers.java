package eqmut.runner.probe;

/** Counts the steps of one class loader's static initialisers. They run once, so they do not count against a run. */
public final class Initialisers {
    private static final long MOST_STEPS = 100_000_000;

    private long steps;
    private long limit = MOST_STEPS;

    public long steps() {
        return steps;
    }

    public void limitTo(long most) {
        limit = Math.min(MOST_STEPS, most);
    }

    /** If so, the JVM has marked a class as broken that a real run would still be initialising. */
    public boolean haveRunOut() {
        return steps > limit;
    }

    boolean takeStep() {
        return ++steps <= limit;
    }
}
