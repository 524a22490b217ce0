package eqmut.runner.bytecode;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** What the JDK's slower methods count as, in lines of the program. They have no probes of their own. */
final class JdkCosts {
    /** The methods match {@code owner.name}. The figures are rough, from profiles of real libraries. */
    private record Cost(Pattern methods, int steps) {}

    private static final List<Cost> COSTS = List.of(
            cost("java/util/(Calendar|TimeZone|Locale)\\.getDisplay.*", 800),
            cost("java/text/\\w*Format\\w*\\.(<init>|get\\w*Instance)|.*\\.printStackTrace", 400),
            cost("java/util/regex/Pattern\\.(compile|matches)|java/util/Scanner\\.<init>", 200),
            cost("java/lang/Class\\.(forName|get(Declared)?(Method|Field|Constructor)s?)", 100),
            cost("java/lang/String\\.(format|formatted|matches|replaceAll|replaceFirst)", 100),
            cost("java/text/\\w*Format\\.(format|parse)|java/util/\\w*Calendar\\.(<init>|getInstance)", 100),
            cost("java/util/\\w*Calendar\\.(get|getActual\\w+|getTime\\w*|setTime\\w*|add|roll)", 15));

    private static final Map<String, Integer> KNOWN = new ConcurrentHashMap<>();

    private JdkCosts() {}

    private static Cost cost(String methods, int steps) {
        return new Cost(Pattern.compile(methods), steps);
    }

    /** 0 for most. */
    static int of(MemberName method) {
        return KNOWN.computeIfAbsent(method.owner() + "." + method.name(), JdkCosts::find);
    }

    private static int find(String name) {
        return COSTS.stream()
                .filter(cost -> cost.methods().matcher(name).matches())
                .mapToInt(Cost::steps)
                .findFirst()
                .orElse(0);
    }
}
