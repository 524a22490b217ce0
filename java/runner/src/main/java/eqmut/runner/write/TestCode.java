package eqmut.runner.write;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One test and what its class must have, in the Java 8 and the assertions that JUnit 4 and 5 share. */
public final class TestCode {
    public String name;
    /** Empty, {@code Exception} or {@code Throwable}. */
    public String throwsClause = "";

    public final List<String> steps = new ArrayList<>();
    public final Set<String> imports = new TreeSet<>();
    /** Without JUnit's. */
    public final Set<String> staticImports = new TreeSet<>();

    public final Set<String> assertions = new TreeSet<>();
    public final Set<String> fields = new LinkedHashSet<>();
    /** Statements to run before and after each test of the class. */
    public final Set<String> before = new LinkedHashSet<>();

    public final Set<String> after = new LinkedHashSet<>();
    public final Set<String> helpers = new LinkedHashSet<>();

    /** A type may have been named for a form of a statement that was not chosen. */
    void dropUnusedImports() {
        Set<String> words = new HashSet<>(List.of(
                List.of(steps, fields, before, after, helpers).toString().split("[^\\p{javaJavaIdentifierPart}]+")));
        imports.removeIf(name -> !words.contains(name.substring(name.lastIndexOf('.') + 1)));
    }
}
