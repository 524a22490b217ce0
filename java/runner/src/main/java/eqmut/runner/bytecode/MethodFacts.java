package eqmut.runner.bytecode;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** What one method's code mentions. Classes are named with dots. */
public final class MethodFacts {
    public final MemberName name;
    public final Set<MemberName> calls = new LinkedHashSet<>();
    public final Set<MemberName> reads = new LinkedHashSet<>();
    public final Set<MemberName> writes = new LinkedHashSet<>();
    public final Set<String> creates = new LinkedHashSet<>();
    /** The classes of its casts, {@code instanceof} tests and class literals. */
    public final Set<String> tests = new LinkedHashSet<>();

    public final Set<Object> constants = new LinkedHashSet<>();
    /** The source line of each of its probes' sites. */
    public final Map<Integer, Integer> linesBySite = new LinkedHashMap<>();
    /** The holes that it has, if it is a schema's. */
    public final Set<Integer> holes = new LinkedHashSet<>();
    /** Of its instructions, so that it differs where a mutant changed the method. */
    public long digest;

    MethodFacts(MemberName name) {
        this.name = name;
    }
}
