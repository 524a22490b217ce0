/**
 * Runs a program and its mutant on a JVM, and searches for a test that tells them apart.
 *
 * <p>It is a named module so that the JDK can be opened to it without being opened to the program.
 */
module eqmut.runner {
    requires java.compiler;
    requires java.management;
    requires java.sql;
    requires jdk.compiler;
    requires jdk.unsupported;

    exports eqmut.runner.probe;
}
