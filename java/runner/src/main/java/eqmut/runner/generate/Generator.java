package eqmut.runner.generate;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Makes a value of any type, by adding the steps that a test would take to get one. */
final class Generator {
    private static final int DEEPEST = 6;
    private static final Pattern ADDS = Pattern.compile("(put|add|push|offer|append|insert|enqueue|register).*");
    private static final List<Class<?>> COMMON_CLASSES = List.of(
            String.class,
            Integer.class,
            Object.class,
            Long.class,
            Double.class,
            Boolean.class,
            Character.class,
            int[].class,
            String[].class,
            Object[].class,
            List.class,
            Map.class,
            java.time.DayOfWeek.class);

    final Catalog catalog;
    final Fakes fakes;
    private final CallGraph graph;
    private final Change change;
    private final Dictionary dictionary;
    private final Dice dice;
    private final JdkValues jdk;
    /** The classes that the code near the change tests for, and its own. */
    private final List<Class<?>> testedClasses = new ArrayList<>();

    private final Map<Class<?>, List<Member>> changersByClass = new HashMap<>();
    private final Map<Member, Double> promises = new IdentityHashMap<>();

    Generator(Catalog catalog, CallGraph graph, Change change, Dictionary dictionary, Dice dice) {
        this.catalog = catalog;
        this.graph = graph;
        this.change = change;
        this.dictionary = dictionary;
        this.dice = dice;
        jdk = new JdkValues(this, dice);
        fakes = new Fakes(this, catalog, change, dice);
        change.distances.forEach((method, distance) -> {
            if (distance <= 2) {
                graph.facts(method).tests.stream()
                        .map(catalog::find)
                        .filter(type -> type != null && catalog.canName(type))
                        .forEach(testedClasses::add);
            }
        });
    }

    /** Null is a value too, and the only one where nothing else can be made. */
    Value value(Draft draft, Ty wanted, int depth) {
        if (!wanted.raw().isPrimitive() && dice.chance(depth <= 1 ? 0.06 : 0.025)) {
            return Value.NULL;
        }
        for (int attempt = 0; attempt < (depth > 2 ? 1 : 2); attempt++) {
            Value value = draft.attempt(() -> nonNull(draft, wanted.exact(), depth));
            if (value != null) {
                return value;
            }
        }
        return Value.NULL;
    }

    Value nonNull(Draft draft, Ty wanted, int depth) {
        Class<?> type = wanted.raw();
        if (type == Class.class || type == Type.class && dice.chance(0.5)) {
            return classLiteral(draft, wanted);
        }
        if (Reflections.covers(type)) {
            List<Member> own = catalog.producers(type);
            boolean isOwn = !own.isEmpty() && depth < 3 && dice.chance(0.25);
            return (isOwn ? produce(draft, own, wanted, depth) : Reflections.make(draft, type, dice)).result();
        }
        if (type != Object.class && type.isAssignableFrom(String.class) && type != String.class
                || type == Number.class
                || type == Enum.class
                || type == Object.class) {
            return nonNull(draft, narrower(draft, wanted), depth, wanted);
        }
        return nonNull(draft, wanted, depth, wanted);
    }

    private Value nonNull(Draft draft, Ty type, int depth, Ty asked) {
        Object literal = dictionary.next(Ty.boxed(type.raw()), draft);
        if (dice.chance(literal != null ? 0.08 : depth > 3 ? 0.6 : 0.3)
                && !type.raw().isPrimitive()) {
            List<Step> earlier = draft.results(asked);
            if (!earlier.isEmpty()) {
                return dice.pick(earlier).result();
            }
        }
        if (literal instanceof String && dice.chance(0.02)) {
            // Equal to a literal but not the same object, for code that tries `==` before `equals`.
            List<Value> text = List.of(new Value.Literal(literal));
            return draft.add(new Operation.Invoke(JdkValues.COPY_OF_TEXT), text, List.of(type), type)
                    .result();
        }
        if (literal != null) {
            return new Value.Literal(literal);
        }
        Step made = object(draft, type, depth);
        // A producer of the right class may have other type arguments.
        if (!made.type().fits(asked)) {
            throw new CannotMake();
        }
        return made.result();
    }

    private Ty narrower(Draft draft, Ty wanted) {
        if (wanted.raw().isAssignableFrom(draft.element.raw())
                && draft.element.raw() != Object.class
                && dice.chance(testedClasses.isEmpty() ? 0.88 : 0.65)) {
            return draft.element;
        }
        List<Class<?>> tested =
                testedClasses.stream().filter(wanted.raw()::isAssignableFrom).toList();
        List<Class<?>> common = new ArrayList<>(COMMON_CLASSES);
        common.addAll(List.of(StringBuilder.class, String.class, String.class));
        Class<?> type = dice.pick(
                !tested.isEmpty() && dice.chance(0.6)
                        ? tested
                        : common.stream().filter(wanted.raw()::isAssignableFrom).toList());
        return type == Number.class
                ? Ty.of(Integer.class)
                : type.isAssignableFrom(String.class) && type != Object.class ? Ty.STRING : applied(type, draft);
    }

    private Value classLiteral(Draft draft, Ty wanted) {
        Ty argument = wanted.arguments().isEmpty() ? Ty.ANY : wanted.arguments().get(0);
        if (argument.variance() != Ty.Variance.EXTENDS) {
            return new Value.Literal(argument.raw());
        }
        List<Class<?>> choices = new ArrayList<>(COMMON_CLASSES);
        choices.addAll(testedClasses);
        choices.addAll(List.of(
                argument.raw(),
                draft.element.raw(),
                int.class,
                long.class,
                ArrayList.class,
                Number.class,
                Map.Entry.class,
                IllegalStateException.class));
        return new Value.Literal(dice.pick(choices.stream()
                .filter(type -> argument.raw().isAssignableFrom(Ty.boxed(type)))
                .toList()));
    }

    /** A new object, which is no literal. */
    Step object(Draft draft, Ty wanted, int depth) {
        Class<?> type = wanted.raw();
        if (depth > DEEPEST || !catalog.canName(type)) {
            throw new CannotMake();
        }
        if (type.isArray()) {
            return jdk.array(draft, wanted, depth);
        }
        if (type.isEnum()) {
            return use(
                    draft,
                    dice.pick(catalog.declared(type).stream()
                            .filter(member -> member instanceof Field field && field.isEnumConstant())
                            .toList()),
                    null,
                    depth);
        }
        if (type == Object.class) {
            return use(draft, Object.class.getConstructors()[0], null, depth);
        }
        if (Catalog.isOfJdk(type)) {
            return ofJdk(draft, wanted, depth);
        }
        List<Member> producers = catalog.producers(type);
        boolean isAbstract = Modifier.isAbstract(type.getModifiers());
        boolean isUnderTest =
                change.methods.stream().anyMatch(it -> it.className().equals(type.getName()));
        boolean isPlain =
                producers.stream().anyMatch(it -> it instanceof Constructor<?> maker && maker.getParameterCount() == 0);
        double faked = producers.isEmpty() || !catalog.isOwn(type) && isAbstract
                ? 1
                : type.isInterface()
                        ? catalog.abstractMethods(type).size() <= 2 || fakes.hasMockito() ? 0.5 : 0.03
                        : fakes.hasMockito() && fakes.mayMockClasses && !isUnderTest ? isPlain ? 0.03 : 0.25 : 0.004;
        if (dice.chance(faked) && fakes.canFake(type)) {
            return fakes.make(draft, wanted, true, depth);
        }
        return produce(draft, producers, wanted, depth);
    }

    private Step ofJdk(Draft draft, Ty wanted, int depth) {
        Class<?> type = wanted.raw();
        List<Member> own = depth < 3 && dice.chance(0.1) ? catalog.producers(type) : List.of();
        if (!own.isEmpty()) {
            return produce(draft, own, wanted, depth);
        }
        Step container = type.getPackageName().startsWith("java.util") || type == Iterable.class
                ? jdk.container(draft, wanted, depth)
                : null;
        if (container != null) {
            return container;
        }
        if (fakes.canFake(type)) {
            return fakes.make(draft, wanted, true, depth);
        }
        List<Member> makers = new ArrayList<>(JdkValues.MAKERS.stream()
                .filter(it -> type.isAssignableFrom(Catalog.resultClass(it)))
                .toList());
        if (makers.isEmpty()) {
            catalog.declared(type).stream()
                    .filter(member -> member instanceof Field
                                    && catalog.canUse(member)
                                    && Modifier.isStatic(member.getModifiers())
                                    && Catalog.resultClass(member) == type
                            || member instanceof Constructor<?> maker
                                    && Throwable.class.isAssignableFrom(type)
                                    && maker.getParameterCount() == 0
                                    && catalog.canUse(member))
                    .forEach(makers::add);
        }
        return use(
                draft,
                dice.pick(makers, it -> (wraps(it, type) ? 0.4 : 1) / Math.pow(1 + makers.indexOf(it), 1.2)),
                wanted,
                depth);
    }

    /** Through one of these producers, and with some state. */
    Step produce(Draft draft, List<Member> producers, Ty wanted, int depth) {
        Member producer = dice.pick(producers, member -> weight(member, wanted.raw(), depth));
        Step made = use(draft, producer, wanted, depth);
        populate(draft, made, depth);
        return made;
    }

    private static double weight(Member producer, Class<?> type, int depth) {
        int inputs = producer instanceof Executable called ? called.getParameterCount() : 0;
        boolean needsReceiver = !(producer instanceof Constructor) && !Modifier.isStatic(producer.getModifiers());
        double weight = (Catalog.resultClass(producer) == type ? 4 : 1)
                * (producer instanceof Constructor ? 3 : 1)
                * (Modifier.isPublic(producer.getModifiers()) ? 1 : 0.4)
                / (1 + inputs * 0.3 * (1 + depth));
        boolean buildsIt = needsReceiver && producer.getName().startsWith("build");
        return weight
                * (buildsIt ? 4 : needsReceiver ? 0.15 / (1 + depth) : 1)
                * (wraps(producer, type) ? 0.3 / (1 + depth * depth) : 1);
    }

    /** Whether it needs a value of the type that it makes. */
    private static boolean wraps(Member producer, Class<?> type) {
        return producer instanceof Executable called
                        && Arrays.stream(called.getParameterTypes()).anyMatch(type::isAssignableFrom)
                || producer instanceof Method
                        && !Modifier.isStatic(producer.getModifiers())
                        && type.isAssignableFrom(producer.getDeclaringClass());
    }

    /** Sets a new object's injected fields, and often calls some of the methods that change it. */
    void populate(Draft draft, Step made, int depth) {
        Class<?> type = made.type().raw();
        if (made.called() instanceof Constructor || made.operation() instanceof Operation.Fake) {
            for (Class<?> owner = type; owner != null && catalog.isOwn(owner); owner = owner.getSuperclass()) {
                for (Member member : catalog.declared(owner)) {
                    if (member instanceof Field field && graph.isInjected(field) && dice.chance(0.97)) {
                        write(draft, field, made, depth);
                    }
                }
            }
        }
        List<Member> changers = changers(type);
        if (changers.isEmpty() || made.operation() instanceof Operation.Read || !dice.chance(depth > 3 ? 0.3 : 0.65)) {
            return;
        }
        Member changer = null;
        for (int count = dice.chance(0.8) ? dice.between(1, 3) : dice.between(4, 7); count > 0; count--) {
            changer = changer != null && dice.chance(0.6) ? changer : dice.pick(changers, this::promise);
            Member chosen = changer;
            draft.attempt(() -> chosen instanceof Field field
                    ? write(draft, field, made, depth + 1)
                    : on(draft, made, chosen, depth + 1));
        }
    }

    private List<Member> changers(Class<?> type) {
        return changersByClass.computeIfAbsent(type, key -> catalog.onInstances(type).stream()
                .filter(member -> promise(member) > 0)
                .toList());
    }

    /** How likely a member is to bring an object into a state that matters. */
    private double promise(Member member) {
        return promises.computeIfAbsent(member, this::findPromise);
    }

    private double findPromise(Member member) {
        if (!(member instanceof Method method)) {
            return Modifier.isFinal(member.getModifiers()) ? 0 : 0.2;
        }
        boolean writes = change.writers.containsKey(MemberName.of(method));
        boolean sets = method.getName().startsWith("set")
                || method.getParameterCount() > 0
                        && method.getReturnType() == method.getDeclaringClass()
                        && !Catalog.isOfJdk(method.getReturnType());
        double adds =
                !ADDS.matcher(method.getName()).matches() ? 0 : method.getName().length() <= 5 ? 8 : 1;
        return (adds + (writes ? 2 : 0) + (sets ? 0.7 : 0)) * (Modifier.isPublic(method.getModifiers()) ? 1 : 0.15);
    }

    /** Calls or reads a member on any receiver. {@code wanted} may be null. */
    Step use(Draft draft, Member member, Ty wanted, int depth) {
        Class<?> owner = member.getDeclaringClass();
        Map<TypeVariable<?>, Ty> bindings = new HashMap<>();
        if (wanted != null) {
            infer(member instanceof Constructor ? owner : genericResult(member), wanted, bindings);
        }
        Step receiver = null;
        if (!(member instanceof Constructor) && !Modifier.isStatic(member.getModifiers())) {
            Ty type = applied(owner, variables(bindings, draft));
            List<Step> earlier = draft.results(type);
            receiver = !earlier.isEmpty() && dice.chance(0.6) ? dice.pick(earlier) : object(draft, type, depth + 1);
        }
        return add(draft, member, receiver, bindings, depth);
    }

    Step on(Draft draft, Step receiver, Member member, int depth) {
        return add(draft, member, receiver, new HashMap<>(), depth);
    }

    private Step add(Draft draft, Member member, Step receiver, Map<TypeVariable<?>, Ty> bindings, int depth) {
        List<Value> inputs = new ArrayList<>();
        List<Ty> wanted = new ArrayList<>();
        Class<?> owner = member.getDeclaringClass();
        if (receiver != null) {
            bindings.putAll(receiver.resultType().bindings());
            inputs.add(receiver.result());
            wanted.add(receiver.resultType());
        }
        Function<TypeVariable<?>, Ty> variables = variables(bindings, draft);
        for (Parameter parameter : member instanceof Executable called ? called.getParameters() : new Parameter[0]) {
            Ty type = catalog.nameable(
                    Ty.of(parameter.getParameterizedType(), variables).exact());
            wanted.add(type);
            inputs.add(value(draft, type, depth + 1));
        }
        Ty result = member instanceof Constructor ? applied(owner, variables) : Ty.of(genericResult(member), variables);
        Operation operation =
                member instanceof Field field ? new Operation.Read(field) : new Operation.Invoke((Executable) member);
        return draft.add(operation, inputs, wanted, catalog.nameable(result.upperBound()));
    }

    /** The receiver is null for a static field. */
    Step write(Draft draft, Field field, Step receiver, int depth) {
        Map<TypeVariable<?>, Ty> bindings =
                receiver == null ? new HashMap<>() : receiver.resultType().bindings();
        Ty type = catalog.nameable(
                Ty.of(field.getGenericType(), variables(bindings, draft)).exact());
        Supplier<Value> mock = () -> fakes.make(draft, type, true, depth).result();
        boolean isMocked = Modifier.isPrivate(field.getModifiers()) && fakes.hasMockito() && fakes.canFake(type.raw());
        Value value = isMocked ? mock.get() : value(draft, type, depth + 1);
        return draft.add(
                new Operation.Write(field),
                receiver == null ? List.of(value) : List.of(receiver.result(), value),
                receiver == null ? List.of(type) : List.of(receiver.resultType(), type),
                Ty.of(void.class));
    }

    List<Ty> parameters(Executable member, Ty owner, Draft draft) {
        Function<TypeVariable<?>, Ty> variables = variables(owner.bindings(), draft);
        return Arrays.stream(member.getParameters())
                .map(it -> catalog.nameable(
                        Ty.of(it.getParameterizedType(), variables).exact()))
                .toList();
    }

    Ty result(Method method, Ty owner, Draft draft) {
        return catalog.nameable(Ty.of(method.getGenericReturnType(), variables(owner.bindings(), draft)));
    }

    private static Type genericResult(Member member) {
        return member instanceof Field field ? field.getGenericType() : ((Method) member).getGenericReturnType();
    }

    /** Binds the variables of a result type so that it fits what is wanted. */
    private static void infer(Type result, Ty wanted, Map<TypeVariable<?>, Ty> bindings) {
        Class<?> raw = Ty.erasure(result);
        if (result instanceof TypeVariable<?> || !wanted.raw().isAssignableFrom(raw)) {
            if (result instanceof TypeVariable<?> variable
                    && raw.isAssignableFrom(wanted.raw())
                    && !wanted.equals(Ty.ANY)) {
                bindings.putIfAbsent(variable, wanted.exact());
            }
            return;
        }
        Map<TypeVariable<?>, Ty> own = new HashMap<>();
        for (int at = 0; raw == wanted.raw() && at < wanted.arguments().size() && !raw.isArray(); at++) {
            own.put(raw.getTypeParameters()[at], wanted.arguments().get(at));
        }
        for (Type parent : raw == wanted.raw() ? List.<Type>of() : Ty.parents(raw)) {
            if (parent instanceof ParameterizedType) {
                infer(parent, wanted, own);
            }
        }
        Type[] arguments =
                result instanceof ParameterizedType it ? it.getActualTypeArguments() : raw.getTypeParameters();
        for (int at = 0; at < arguments.length; at++) {
            Ty argument = own.get(raw.getTypeParameters()[at]);
            if (argument != null) {
                infer(arguments[at], argument, bindings);
            }
        }
    }

    Ty applied(Class<?> type, Draft draft) {
        return applied(type, variables(new HashMap<>(), draft));
    }

    private static Ty applied(Class<?> type, Function<TypeVariable<?>, Ty> variables) {
        return Ty.of(
                type,
                Arrays.stream(type.getTypeParameters())
                        .map(variables)
                        .map(Ty::exact)
                        .toArray(Ty[]::new));
    }

    private Function<TypeVariable<?>, Ty> variables(Map<TypeVariable<?>, Ty> bindings, Draft draft) {
        return variable -> bindings.computeIfAbsent(variable, key -> standIn(variable, draft));
    }

    /** A type within a variable's bounds. */
    Ty standIn(TypeVariable<?> variable, Draft draft) {
        for (Class<?> type : List.of(draft.element.raw(), String.class, Integer.class, java.time.DayOfWeek.class)) {
            if (Arrays.stream(variable.getBounds())
                    .allMatch(bound -> Ty.erasure(bound).isAssignableFrom(type))) {
                return Ty.of(type);
            }
        }
        Ty element = draft.element;
        return Ty.of(
                variable.getBounds()[0],
                inner -> Ty.erasure(inner).isAssignableFrom(element.raw()) ? element : Ty.of(Ty.erasure(inner)));
    }
}
