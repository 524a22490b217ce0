package eqmut.runner.probe;

/** How much a line or a comparison bears on the mutant, from least to most. */
public enum Interest {
    NONE,
    /** In the changed class, or in a method that leads to the change. */
    NEAR,
    CHANGED_METHOD,
    CHANGED_LINE
}
