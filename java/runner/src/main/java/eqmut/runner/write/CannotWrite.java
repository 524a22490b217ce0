package eqmut.runner.write;

/** A kill has no Java source. */
final class CannotWrite extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CannotWrite(String reason) {
        super(reason);
    }
}
