package eqmut.runner.generate;

/** The choices made so far lead to no value; others may. */
public final class CannotMake extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CannotMake() {
        super(null, null, false, false);
    }
}
