package eqmut.runner.generate;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Adds a call that is likely to run the changed code, with the objects that it needs. */
final class Approach {
    private static final int DEEPEST = 4;
    private static final Set<String> SERIALISATION_HOOKS =
            Set.of("readObject", "writeObject", "readResolve", "writeReplace", "readExternal", "writeExternal");

    /** A method of the program that a test can run, and how likely that is to be of use. */
    private record Way(MemberName method, double weight) {}

    private final Generator generator;
    private final Catalog catalog;
    private final CallGraph graph;
    private final Change change;
    private final Dice dice;
    private final List<Way> entries;
    private final Map<Class<?>, Boolean> hooked = new HashMap<>();
    private final Map<Class<?>, List<Way>> makersByClass = new HashMap<>();
    private final Map<Class<?>, List<Way>> readersByClass = new HashMap<>();

    /** {@code only} is the name of the one method to call, or empty. */
    Approach(Generator generator, CallGraph graph, Change change, Dice dice, String only) {
        this.generator = generator;
        this.catalog = generator.catalog;
        this.graph = graph;
        this.change = change;
        this.dice = dice;
        entries = ways(change.distances).stream()
                .filter(way -> only.isEmpty() || way.method().name().equals(only))
                .toList();
    }

    boolean isPossible() {
        return !entries.isEmpty();
    }

    /** Each distance has a third of the weight of the one before, however many methods are at it. */
    private List<Way> ways(Map<MemberName, Integer> distances) {
        List<MemberName> usable = distances.keySet().stream()
                .filter(method -> graph.declaration(method) != null
                        || method.isStaticInitialiser()
                        || SERIALISATION_HOOKS.contains(method.name()))
                .toList();
        Map<Integer, Integer> counts = new HashMap<>();
        usable.forEach(method -> counts.merge(distances.get(method), 1, Integer::sum));
        List<Integer> levels = counts.keySet().stream().sorted().toList();
        return usable.stream()
                .map(method -> {
                    int distance = distances.get(method);
                    Executable declaration = graph.declaration(method);
                    boolean isPublic = declaration == null || Modifier.isPublic(declaration.getModifiers());
                    double weight = Math.pow(3, -levels.indexOf(distance)) / counts.get(distance);
                    return new Way(method, weight * (isPublic ? 1 : 0.4));
                })
                .toList();
    }

    Step add(Draft draft) {
        return run(draft, dice.<Way>pick(entries, Way::weight).method(), null, 0);
    }

    /** {@code aim} is the class whose object is sought, or null. */
    private Step run(Draft draft, MemberName method, Class<?> aim, int depth) {
        Class<?> owner = catalog.find(method.className());
        Executable declaration = graph.declaration(method);
        if (owner == null || depth > DEEPEST) {
            throw new CannotMake();
        }
        if (method.isStaticInitialiser()) {
            return useStatic(draft, owner, aim, depth);
        }
        if (declaration instanceof Constructor) {
            return aim == null && dice.chance(0.8) && Catalog.isConcrete(owner) || aim == owner
                    ? generator.produce(draft, List.of(declaration), generator.applied(owner, draft), depth)
                    : instance(draft, owner, false, depth);
        }
        if (declaration != null && Modifier.isStatic(declaration.getModifiers())) {
            return generator.use(draft, declaration, null, depth);
        }
        // A method of a superclass runs the changed code only on an object of the changed class.
        Class<?> changed = catalog.find(dice.pick(change.methods).className());
        Class<?> type = aim == null && changed != null && owner.isAssignableFrom(changed) ? changed : owner;
        Step receiver = instance(draft, type, true, depth);
        if (declaration == null) {
            return serialCopy(draft, receiver);
        }
        return generator.on(draft, receiver, declaration, depth);
    }

    static Step serialCopy(Draft draft, Step original) {
        Class<?> type = original.resultType().raw();
        if (!type.isInterface() && !Serializable.class.isAssignableFrom(type)) {
            throw new CannotMake();
        }
        Ty same = original.resultType();
        return draft.add(new Operation.SerialCopy(), List.of(original.result()), List.of(same), same);
    }

    private Step useStatic(Draft draft, Class<?> owner, Class<?> aim, int depth) {
        List<Member> members = catalog.declared(owner).stream()
                .filter(member -> Modifier.isStatic(member.getModifiers()) && catalog.canUse(member))
                .filter(member -> aim == null || mayGive(member, aim))
                .toList();
        if (catalog.canName(owner) && !members.isEmpty() && (aim != null || dice.chance(0.75))) {
            return generator.use(draft, dice.pick(members, it -> it instanceof Field ? 2 : 1), null, depth);
        }
        List<Way> readers = readersByClass.computeIfAbsent(owner, this::readers);
        return run(draft, dice.<Way>pick(readers, Way::weight).method(), null, depth + 1);
    }

    /** Whatever reads a class's fields may hand them on. */
    private List<Way> readers(Class<?> owner) {
        String name = owner.getName().replace('.', '/');
        return ways(graph.distancesTo(
                graph.matching(facts -> !facts.name.isStaticInitialiser()
                        && facts.reads.stream().anyMatch(field -> field.owner().equals(name))),
                2));
    }

    private static boolean mayGive(Member member, Class<?> type) {
        Class<?> result = Catalog.resultClass(member);
        return result.isAssignableFrom(type) || type.isAssignableFrom(result);
    }

    /** An object that is likely to be of this class, even if the test cannot name that. */
    private Step instance(Draft draft, Class<?> type, boolean mayBeEarlier, int depth) {
        boolean canName = catalog.canName(type);
        List<Step> earlier = draft.earlier().stream()
                .filter(step -> canName
                        ? type.isAssignableFrom(step.resultType().raw())
                        : step.member() instanceof Method
                                && step.resultType().raw().isAssignableFrom(type))
                .toList();
        if (mayBeEarlier && !earlier.isEmpty() && dice.chance(0.85)) {
            return dice.pick(earlier);
        }
        List<Member> producers = canName ? catalog.producers(type) : List.of();
        List<Way> makers = makers(type);
        boolean isOverridden = dice.chance(
                producers.isEmpty() && makers.isEmpty()
                        ? 1
                        : Modifier.isAbstract(type.getModifiers()) || hasHooks(type) ? 0.06 : 0.003);
        if (isOverridden && generator.fakes.canFake(type)) {
            Step fake = generator.fakes.make(draft, generator.applied(type, draft), false, depth);
            generator.populate(draft, fake, depth);
            return fake;
        }
        if (type.isEnum() && canName) {
            return generator.object(draft, Ty.of(type), depth);
        }
        boolean isOpen = producers.stream().anyMatch(it -> Modifier.isPublic(it.getModifiers()));
        if (!producers.isEmpty() && (makers.isEmpty() || dice.chance(isOpen && !type.isMemberClass() ? 0.9 : 0.3))) {
            return generator.produce(draft, producers, generator.applied(type, draft), depth);
        }
        Step made = run(draft, dice.<Way>pick(makers, Way::weight).method(), type, depth + 1);
        if (dice.chance(0.4)) {
            generator.populate(draft, made, depth + 1);
        }
        return made;
    }

    private boolean hasHooks(Class<?> type) {
        return hooked.computeIfAbsent(type, key -> !generator.fakes.hooks(type).isEmpty());
    }

    /** The methods that may return an object of a class: those that lead to its {@code new}, and its family's. */
    private List<Way> makers(Class<?> type) {
        return makersByClass.computeIfAbsent(type, key -> {
            Map<MemberName, Integer> distances = graph.distancesTo(graph.creatorsOf(type), 3);
            String family = CallGraph.topLevel(type.getName());
            boolean isNested = type.getEnclosingClass() != null;
            List<MemberName> others = graph.matching(facts -> isNested
                    && CallGraph.topLevel(facts.name.className()).equals(family)
                    && !facts.name.isConstructor()
                    && !facts.name.descriptor().endsWith(")Ljava/lang/Object;"));
            others.forEach(method -> distances.putIfAbsent(method, 4));
            List<MemberName> unfit = new ArrayList<>(distances.keySet());
            unfit.removeIf(method -> method.isStaticInitialiser()
                    || graph.declaration(method) instanceof Method declared
                            && mayGive(declared, type)
                            && !method.className().equals(type.getName()));
            unfit.forEach(distances::remove);
            return ways(distances);
        });
    }
}
