package eqmut.runner.generate;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.bytecode.MethodFacts;
import eqmut.runner.compile.Project;
import eqmut.runner.model.Catalog;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Which of the original's methods may call which. It only steers the search, so it need not be exact. */
public final class CallGraph {
    private static final int MOST_METHODS = 250;

    private record Use(MethodFacts user, MemberName used) {}

    private final Catalog catalog;
    private final Set<String> closedFields;
    private final Map<MemberName, MethodFacts> methods = new LinkedHashMap<>();
    private final Map<String, List<Use>> usesBySignature = new HashMap<>();
    private final Map<String, Map<MemberName, Integer>> readersByField = new HashMap<>();
    private final Map<MemberName, Executable> declarations = new HashMap<>();
    private final Map<Class<?>, List<MemberName>> creatorsByClass = new HashMap<>();
    private final Map<Field, Boolean> injected = new HashMap<>();

    /** {@code closedFields} are those that eqmut's proofs take not to be injected, as {@code class.name}. */
    public CallGraph(Project project, Set<String> closedFields, Catalog catalog) {
        this.closedFields = closedFields;
        this.catalog = catalog;
        project.classes.values().forEach(type -> type.methods().forEach(facts -> methods.put(facts.name, facts)));
        for (MethodFacts facts : methods.values()) {
            for (MemberName used : facts.calls) {
                usesBySignature
                        .computeIfAbsent(used.name() + used.descriptor(), key -> new ArrayList<>())
                        .add(new Use(facts, used));
            }
        }
    }

    /** Null for a method that has no code in the program. */
    public MethodFacts facts(MemberName method) {
        return methods.get(method);
    }

    public List<MemberName> matching(Predicate<MethodFacts> test) {
        return methods.values().stream().filter(test).map(facts -> facts.name).toList();
    }

    /** The methods and all that lead to them in at most {@code depth} calls, nearest first. */
    public Map<MemberName, Integer> distancesTo(Collection<MemberName> goals, int depth) {
        Map<MemberName, Integer> distances = new LinkedHashMap<>();
        goals.forEach(goal -> distances.put(goal, 0));
        Deque<MemberName> waiting = new ArrayDeque<>(distances.keySet());
        while (!waiting.isEmpty() && distances.size() < MOST_METHODS) {
            MemberName callee = waiting.remove();
            int distance = distances.get(callee) + 1;
            for (Use use : usesBySignature.getOrDefault(callee.name() + callee.descriptor(), List.of())) {
                if (distance <= depth && !distances.containsKey(use.user().name) && mayCall(use, callee)) {
                    distances.put(use.user().name, distance);
                    waiting.add(use.user().name);
                }
            }
        }
        return distances;
    }

    private boolean mayCall(Use use, MemberName callee) {
        if (use.used().owner().equals(callee.owner()) || callee.isConstructor()) {
            return use.used().owner().equals(callee.owner());
        }
        Class<?> named = catalog.find(use.used().className());
        Class<?> owner = catalog.find(callee.className());
        if (named == null || owner == null || !named.isAssignableFrom(owner) && !owner.isAssignableFrom(named)) {
            return false;
        }
        // A call of `equals` or `next` anywhere might be this one, but only those nearby are likely.
        return catalog.isOwn(named) || topLevel(use.user().name.owner()).equals(topLevel(callee.owner()));
    }

    public static String topLevel(String className) {
        int dollar = className.indexOf('$');
        return dollar <= 0 ? className : className.substring(0, dollar);
    }

    /** The methods that have a {@code new} of a class or of a subclass. */
    List<MemberName> creatorsOf(Class<?> type) {
        return creatorsByClass.computeIfAbsent(
                type,
                key -> matching(facts -> facts.creates.stream()
                        .map(catalog::find)
                        .anyMatch(made -> made != null && type.isAssignableFrom(made))));
    }

    public Map<MemberName, Integer> readersOf(String field) {
        return readersByField.computeIfAbsent(
                field,
                key -> distancesTo(
                        matching(facts -> facts.reads.stream()
                                .anyMatch(read -> read.name().equals(field))),
                        3));
    }

    /** The method or constructor through which a test can run this code, or null. */
    public Executable declaration(MemberName method) {
        if (!declarations.containsKey(method)) {
            declarations.put(method, findDeclaration(method));
        }
        return declarations.get(method);
    }

    private Executable findDeclaration(MemberName method) {
        Class<?> owner = catalog.find(method.className());
        Executable own = owner == null ? null : declaredIn(owner, method);
        if (own == null || catalog.canName(owner) && catalog.canUse(own)) {
            return own;
        }
        if (!(own instanceof Method) || (own.getModifiers() & (Modifier.STATIC | Modifier.PRIVATE)) != 0) {
            return null;
        }
        for (Class<?> ancestor : Catalog.ancestors(owner)) {
            Executable inherited = declaredIn(ancestor, method);
            if (inherited != null && catalog.canName(ancestor) && catalog.canUse(inherited)) {
                return inherited;
            }
        }
        return null;
    }

    private Executable declaredIn(Class<?> type, MemberName method) {
        for (Member member : catalog.declared(type)) {
            String name = method.isConstructor() ? type.getName() : method.name();
            if (member instanceof Executable called
                    && called.getName().equals(name)
                    && MemberName.of(called).descriptor().equals(method.descriptor())) {
                return called;
            }
        }
        return null;
    }

    /** Whether a private field is annotated or never written, so that something else must set it. */
    public boolean isInjected(Field field) {
        return injected.computeIfAbsent(field, key -> {
            int modifiers = field.getModifiers();
            String owner = field.getDeclaringClass().getName();
            if (!Modifier.isPrivate(modifiers)
                    || (modifiers & (Modifier.FINAL | Modifier.STATIC)) != 0
                    || closedFields.contains(owner + "." + field.getName())
                    || !catalog.isOwn(field.getDeclaringClass())
                    || !catalog.canName(field.getType())) {
                return false;
            }
            List<MemberName> writers = matching(facts -> facts.writes.stream()
                    .anyMatch(it ->
                            it.name().equals(field.getName()) && it.className().equals(owner)));
            // A field that a setter writes needs no reflection, whatever its annotations.
            return writers.isEmpty()
                    || field.getAnnotations().length > 0
                            && writers.stream()
                                    .allMatch(it -> it.isConstructor()
                                            && it.descriptor().equals("()V"));
        });
    }
}
