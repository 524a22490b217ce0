package eqmut.runner.probe;

/** Ends a run from inside the program. Once it is thrown, every later probe throws it again. */
public final class Stop extends Error {
    private static final long serialVersionUID = 1L;

    /** Why a run was ended. */
    public enum Cause {
        /** It took all its steps. */
        STEPS,
        /** It asked for more memory or time than a test should take. */
        COST,
        /** It waited, and was woken. */
        WAIT,
        /** It called {@code System.exit} or {@code Runtime.halt}. */
        EXIT,
        /** It went for a file, the network, a process or the environment. */
        OUTSIDE
    }

    Stop() {
        super(null, null, false, false);
    }
}
