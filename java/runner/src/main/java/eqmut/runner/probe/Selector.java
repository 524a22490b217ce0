package eqmut.runner.probe;

import java.util.BitSet;

/**
 * Tells a schema, which is a class with many mutants in it, which one to be. A hole is a place in the schema
 * where mutants differ from the original. Each class loader has one selector.
 */
public final class Selector {
    /** The hole, and the number, that select no mutant. */
    public static final int NONE = -1;

    private static Selector active = new Selector();

    private final BitSet holesInInitialisers = new BitSet();
    private int hole = NONE;
    private int mutant = NONE;
    private boolean isFixed;

    /** Called by the schema. Whether the selected mutant is one of this hole's. */
    public static boolean isAt(int hole) {
        if (Probe.current.isInitialising()) {
            return active.isAtInInitialiser(hole);
        }
        Probe.current.pass(hole);
        return active.hole == hole;
    }

    /** What an initialiser does stays, so it would affect every later mutant of the same loader. */
    private boolean isAtInInitialiser(int passed) {
        holesInInitialisers.set(passed);
        return isFixed && hole == passed;
    }

    /** Called by the schema. */
    public static boolean is(int mutant) {
        return active.mutant == mutant;
    }

    public void activate() {
        active = this;
    }

    public void select(int selectedHole, int selectedMutant) {
        hole = selectedHole;
        mutant = selectedMutant;
    }

    /** The loader is for the selected mutant alone, so its initialisers run that too. */
    public void fix() {
        isFixed = true;
    }

    /** Whether a static initialiser has passed the hole. Its mutants then need loaders of their own. */
    public boolean wasPassedByInitialiser(int passed) {
        return holesInInitialisers.get(passed);
    }
}
