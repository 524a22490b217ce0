package eqmut.runner.bytecode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Adds probes to classes, and numbers their sites. A line has the same site in a mutant. */
public final class Instrumenter {
    /** A class, with probes unless it would be too large with them, and what its methods mention. */
    public record Instrumented(byte[] bytes, List<MethodFacts> methods, boolean hasProbes) {}

    /** A comparison has its place in the method, counted from 1; a line has 0. */
    private record Site(MemberName method, int line, int comparison) {}

    private final Map<Site, Integer> sites = new HashMap<>();

    public int siteCount() {
        return sites.size();
    }

    /** {@code classFiles} gives any class by its name with slashes, or null. */
    public Instrumented program(byte[] bytes, Function<String, byte[]> classFiles) {
        List<MethodFacts> methods = new ArrayList<>();
        try {
            return new Instrumented(
                    Bytecode.transform(bytes, classFiles, name -> {
                        MethodFacts facts = new MethodFacts(name);
                        methods.add(facts);
                        return new ProgramProbes(facts, (line, comparison) -> site(new Site(name, line, comparison)));
                    }),
                    methods,
                    true);
        } catch (IndexOutOfBoundsException | IllegalArgumentException tooLargeWithProbes) {
            return new Instrumented(library(bytes, classFiles), methods, false);
        }
    }

    /** Only the ways out of the process get probes. */
    public static byte[] library(byte[] bytes, Function<String, byte[]> classFiles) {
        try {
            return Bytecode.transform(bytes, classFiles, name -> new LibraryProbes());
        } catch (RuntimeException unreadable) {
            // The JVM will say what is wrong with it.
            return bytes;
        }
    }

    private int site(Site site) {
        return sites.computeIfAbsent(site, key -> sites.size());
    }
}
