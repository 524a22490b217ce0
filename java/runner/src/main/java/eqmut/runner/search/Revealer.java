package eqmut.runner.search;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.generate.Breeder;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.generate.CannotMake;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Literals;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.run.StateDifference;
import eqmut.runner.run.Trace;
import java.lang.reflect.Array;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Where the two sides' objects differ inside, proposes the calls that may bring that to light. */
final class Revealer {
    private static final int MOST_CALLS = 70;
    private static final int MOST_KEYS = 8;

    /** The result of the step at {@code step} differs, in or under {@code field}. */
    record Infection(int step, String field) {}

    private final Catalog catalog;
    private final CallGraph graph;
    private final Breeder breeder;

    Revealer(Catalog catalog, CallGraph graph, Breeder breeder) {
        this.catalog = catalog;
        this.graph = graph;
        this.breeder = breeder;
    }

    /** The latest first, and each object once. */
    static List<Infection> infections(Trace original, Trace mutant) {
        List<Infection> infections = new ArrayList<>();
        for (int at = Math.min(original.values.size(), mutant.values.size()) - 1; at >= 0; at--) {
            Object own = original.values.get(at);
            boolean isObject = own != null && !Literals.isLiteral(own);
            if (isObject && original.values.subList(0, at).stream().noneMatch(earlier -> earlier == own)) {
                String field = StateDifference.between(own, mutant.values.get(at));
                if (field != null) {
                    infections.add(new Infection(at, field));
                }
            }
        }
        return infections;
    }

    /** The likeliest come first. */
    List<Sequence> observations(Sequence sequence, Infection infection, Trace original, Trace mutant, Ty element) {
        Object value = original.values.get(infection.step());
        Object other = mutant.values.get(infection.step());
        if (value.getClass().isArray()) {
            return elements(sequence, infection.step(), value, other);
        }
        Class<?> type = catalog.find(value.getClass().getName());
        Class<?> declared = sequence.get(infection.step()).resultType().raw();
        Map<MemberName, Integer> readers = infection.field().isEmpty() ? Map.of() : graph.readersOf(infection.field());
        List<Sequence> longer = new ArrayList<>();
        List<Member> members = new ArrayList<>(catalog.onInstances(type == null ? declared : type));
        members.sort(Comparator.comparingInt(member -> rank(member, readers)));
        for (Member member : members) {
            boolean hasArguments = member instanceof Method method && method.getParameterCount() > 0;
            for (int draw = hasArguments && rank(member, readers) < 8 ? 3 : 1; draw > 0; draw--) {
                try {
                    if (longer.size() < MOST_CALLS) {
                        longer.add(breeder.observe(sequence, infection.step(), member, element));
                    }
                } catch (CannotMake tooLong) {
                    break;
                }
            }
        }
        longer.addAll(0, lookups(sequence, infection.step(), value, other, element));
        if (Catalog.isOfJdk(value.getClass())
                && (value instanceof List || value instanceof Set || value instanceof Map)) {
            longer.add(0, mention(sequence, infection.step()));
        }
        return longer;
    }

    private static Sequence mention(Sequence sequence, int source) {
        Step step = sequence.get(source);
        Ty type = step.resultType();
        return append(sequence, Step.of(new Operation.Mention(), List.of(step.result()), List.of(type), type));
    }

    private static int rank(Member member, Map<MemberName, Integer> readers) {
        int rank = Modifier.isPublic(member.getModifiers()) ? 0 : 4;
        if (!(member instanceof Method method)) {
            return rank + 1;
        }
        boolean isQuery = method.getParameterCount() == 0 && method.getReturnType() != void.class;
        boolean reads = readers.containsKey(MemberName.of(method));
        return rank
                + (isQuery ? 0 : 5)
                + (reads ? 0 : 3)
                + (method.getName().equals("toString") ? 2 : method.getName().equals("hashCode") ? 4 : 0);
    }

    /** {@code get} with the keys or places that a container of the JDK has on either side. */
    private List<Sequence> lookups(Sequence sequence, int source, Object value, Object other, Ty element) {
        List<Object> keys = new ArrayList<>();
        for (Object side : new Object[] {value, other}) {
            if (side instanceof Map<?, ?> map && isPlainContainer(side)) {
                map.keySet().stream()
                        .filter(key -> key != null && Literals.isLiteral(key))
                        .forEach(keys::add);
            } else if (side instanceof List<?> list && isPlainContainer(side)) {
                java.util.stream.IntStream.range(0, list.size()).forEach(keys::add);
            }
        }
        Class<?> container = value instanceof Map ? Map.class : List.class;
        if (keys.isEmpty() || !container.isInstance(value)) {
            return List.of();
        }
        Member get = catalog.declared(container).stream()
                .filter(it -> it.getName().equals("get"))
                .findFirst()
                .get();
        List<Sequence> lookups = new ArrayList<>();
        for (Object key : keys.stream().distinct().limit(4 * MOST_KEYS).toList()) {
            Step call = breeder.observe(sequence, source, get, element).last().withInput(1, new Value.Literal(key));
            lookups.add(append(sequence, call));
        }
        return lookups;
    }

    /** Looking into it runs none of the program's code. */
    private static boolean isPlainContainer(Object value) {
        return Catalog.isOfJdk(value.getClass())
                && !value.getClass().getName().startsWith("java.util.Collections$")
                && !value.getClass().getName().startsWith("java.util.Abstract");
    }

    private static List<Sequence> elements(Sequence sequence, int source, Object value, Object other) {
        Step array = sequence.get(source);
        List<Sequence> longer = new ArrayList<>();
        if (!array.resultType().raw().isArray()
                || other == null
                || !other.getClass().isArray()) {
            return longer;
        }
        for (int at = 0; at < Array.getLength(value) && longer.size() < MOST_KEYS; at++) {
            if (at >= Array.getLength(other)
                    || StateDifference.between(Array.get(value, at), Array.get(other, at)) != null) {
                longer.add(append(
                        sequence,
                        Step.of(
                                new Operation.Element(),
                                List.of(array.result(), new Value.Literal(at)),
                                List.of(array.resultType(), Ty.of(int.class)),
                                array.resultType().component())));
            }
        }
        longer.add(0, mention(sequence, source));
        return longer;
    }

    static Sequence append(Sequence sequence, Step step) {
        List<Step> steps = new ArrayList<>(sequence.steps());
        steps.add(step);
        return new Sequence(steps);
    }
}
