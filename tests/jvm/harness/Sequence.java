import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * One random test. It calls what is not private, passes objects of its own that throw and call back, overrides
 * methods, and changes what it holds. All that it sees goes into a log. Its choices depend only on the seed and on
 * what it has seen, so two sides that no test can tell apart give the same log.
 */
final class Sequence {
    private static final int STEPS = 30;
    private static final int DEEPEST = 3;
    private static final List<Integer> SMALL = List.of(-1, 0, 0, 1, 1, 2, 2, 3, 4, 5);
    private static final List<Integer> RARE = List.of(-2, -3, 6, 10, 200, Integer.MIN_VALUE, Integer.MAX_VALUE);
    private static final List<String> STRINGS = List.of("", "a", "b", "n", "ba", " a", "k1", "v0", "zzzzzzz");
    private static final ByteArrayOutputStream PRINTED = new ByteArrayOutputStream();

    /**
     * @param changed the class whose objects get most calls
     * @param trusted the names of the methods that the proof takes not to be overridden
     */
    record Rules(String changed, List<String> trusted) { }

    private final Program program;
    private final Rules rules;
    private final SplittableRandom random;
    private final Log log;
    /** Each object that it has made or been given. The log knows them by their places here. */
    private final List<Object> held = new ArrayList<>();
    private final Map<String, Boolean> overrides = new HashMap<>();
    private Object main;
    private Method latest;
    private long fuel;
    private int depth;
    private int calls;

    static {
        System.setOut(new PrintStream(PRINTED));
    }

    Sequence(Program program, Rules rules, long seed, Log log) {
        this.log = log;
        this.program = program;
        this.rules = rules;
        random = new SplittableRandom(seed);
    }

    /** Tells whether it has ended within so many steps. */
    boolean run(long steps) {
        fuel = steps;
        PRINTED.reset();
        program.reset(this::burn, (name, arguments) -> isOverridden(name)
                ? (Function<Class<?>, Object>) type -> answer(name, arguments, type) : null);
        // The changed class may also run on behalf of another.
        Class<?> type = oneIn(3) ? Object.class : program.named(rules.changed().replaceAll("\\$.*", ""));
        for (int step = 0; step < STEPS && fuel >= 0; step++) {
            if (main == null) {
                main = construct(type);
            }
            step();
        }
        note(fuel < 0 ? "never ends" : "ends");
        return fuel >= 0;
    }

    int calls() {
        return calls;
    }

    private void burn() {
        if (--fuel < 0) {
            throw new StackOverflowError();
        }
    }

    private void step() {
        Object target = main == null || oneIn(4) ? held.isEmpty() ? null : pick(held) : main;
        if (target != null && program.has(target.getClass()) && !Proxy.isProxyClass(target.getClass())) {
            use(target);
        } else {
            change(target);
        }
        look();
    }

    private void use(Object target) {
        List<Field> fields = program.fields(target.getClass());
        List<Method> methods = program.methods(target.getClass());
        if (!fields.isEmpty() && oneIn(12)) {
            set(target, pick(fields));
        } else if (!methods.isEmpty()) {
            // Repeated calls take a counter to its limit.
            latest = methods.contains(latest) && oneIn(3) ? latest : pick(methods);
            call(target, latest);
        }
    }

    private void set(Object target, Field field) {
        if (!Modifier.isFinal(field.getModifiers())) {
            Object value = make(field.getType());
            note("");
            show(target).add(".").add(field.getName()).add(" = ");
            show(value);
            try {
                field.set(target, value);
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private void change(Object target) {
        if (target instanceof int[] array && array.length > 0) {
            array[random.nextInt(array.length)] = number();
        } else if (target instanceof List<?> list && oneIn(2)) {
            list.clear();
        } else if (target instanceof List<?> list) {
            @SuppressWarnings("unchecked")
            List<Integer> numbers = (List<Integer>) list;
            numbers.add(oneIn(8) ? null : number());
        } else if (target instanceof StringBuilder builder) {
            builder.append('t');
        }
    }

    private Object construct(Class<?> type) {
        List<Constructor<?>> constructors = program.constructors(type);
        return constructors.isEmpty() ? null : call(null, pick(constructors));
    }

    private Object call(Object target, Executable member) {
        depth++;
        calls++;
        try {
            Class<?>[] types = member.getParameterTypes();
            Object[] arguments = new Object[types.length];
            Arrays.setAll(arguments, at -> make(types[at]));
            if (member instanceof Constructor && isInner(member.getDeclaringClass()) && arguments[0] == null) {
                // Only reflection can make an inner object without an outer one.
                return null;
            }
            note("");
            (target == null ? log.add("new ") : show(target).add(".")).add(member.getName());
            showAll(arguments);
            Object result = member instanceof Method method
                    ? method.invoke(target, arguments) : ((Constructor<?>) member).newInstance(arguments);
            note("gives ");
            show(result);
            return result;
        } catch (InvocationTargetException e) {
            fuel = e.getCause() instanceof StackOverflowError ? -1 : fuel;
            note("throws ");
            show(e.getCause());
            return null;
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        } finally {
            depth--;
        }
    }

    private static boolean isInner(Class<?> type) {
        return type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
    }

    private boolean isOverridden(String method) {
        return !rules.trusted().contains(method) && overrides.computeIfAbsent(method, unused -> oneIn(3));
    }

    /** What a method of the test's own does. */
    private Object answer(String method, Object[] arguments, Class<?> type) {
        burn();
        note("the test's ").add(method);
        showAll(arguments);
        look();
        while (depth < DEEPEST && random.nextInt(5) < 2) {
            step();
        }
        if (oneIn(8)) {
            throw new UnsupportedOperationException("!the test's");
        }
        Object result = type == void.class ? null : make(type);
        note("answers ");
        show(result);
        return result;
    }

    private Object make(Class<?> type) {
        if (type.isPrimitive()) {
            return type == boolean.class ? (Object) random.nextBoolean() : (Object) number();
        }
        if (oneIn(10)) {
            return null;
        }
        if (type == String.class) {
            return pick(STRINGS);
        }
        // An object of the program's would show its identity hash.
        if (type == Object.class) {
            return make(pick(List.of(int.class, int.class, String.class, Runnable.class)));
        }
        if (type.isEnum()) {
            return pick(List.of(type.getEnumConstants()));
        }
        List<Object> known = held.stream().filter(type::isInstance).toList();
        return !known.isEmpty() && random.nextBoolean() ? pick(known) : makeNew(type);
    }

    private Object makeNew(Class<?> type) {
        if (type == int[].class || type == List.class) {
            int[] numbers = new int[random.nextInt(4)];
            Arrays.setAll(numbers, unused -> number());
            return type == List.class ? new ArrayList<>(Arrays.stream(numbers).boxed().toList()) : numbers;
        }
        if (!type.isInterface()) {
            return depth < DEEPEST ? construct(type) : null;
        }
        return Proxy.newProxyInstance(program, new Class<?>[] {type}, (self, method, arguments) ->
                method.isDefault() && !isOverridden(method.getName())
                        ? InvocationHandler.invokeDefault(self, method, arguments)
                        : answer(method.getName(), arguments, method.getReturnType()));
    }

    private int number() {
        return pick(oneIn(10) ? RARE : SMALL);
    }

    /** Notes the state that a test can read. */
    private void look() {
        note("sees");
        for (int at = 0; at < held.size(); at++) {
            Object object = held.get(at);
            if (object instanceof int[] array) {
                log.add(" #").add(at).add("=");
                for (int element : array) {
                    log.add(element).add(",");
                }
            } else if (object instanceof List<?> || object instanceof StringBuilder) {
                log.add(" #").add(at).add("=").add(object.toString());
            } else if (!program.fields(object.getClass()).isEmpty()) {
                log.add(" #").add(at);
                showFields(object);
            }
        }
    }

    /** Starts a line. */
    private Log note(String event) {
        if (PRINTED.size() > 0) {
            log.add("\nprints ").add(PRINTED.toString());
            PRINTED.reset();
        }
        log.add("\n");
        for (int level = 0; level < depth; level++) {
            log.add("  ");
        }
        return log.add(event);
    }

    private Log show(Object value) {
        if (value instanceof Integer number) {
            return log.add(number);
        }
        if (value == null || value instanceof Number || value instanceof Boolean || value instanceof Enum<?>) {
            return log.add(String.valueOf(value));
        }
        if (value instanceof String text) {
            return log.add("\"").add(text).add("\"");
        }
        if (value instanceof Optional<?> optional) {
            log.add("Optional ");
            return show(optional.orElse(null));
        }
        if (value instanceof Throwable thrown) {
            // The messages that a program writes start with `!`. The JDK's own do not count.
            String message = thrown instanceof NullPointerException ? null : thrown.getMessage();
            log.add(thrown.getClass().getName()).add(message != null && message.startsWith("!") ? message : "");
            showFields(thrown);
            log.add(" from ");
            return show(thrown.getCause());
        }
        int at = 0;
        while (at < held.size() && held.get(at) != value) {
            at++;
        }
        if (at == held.size()) {
            held.add(value);
        }
        log.add("#").add(at);
        return value instanceof StringBuilder builder ? log.add(" of capacity ").add(builder.capacity()) : log;
    }

    private void showAll(Object[] values) {
        log.add("(");
        for (Object value : values == null ? new Object[0] : values) {
            show(value).add(",");
        }
        log.add(")");
    }

    private void showFields(Object object) {
        log.add("{");
        try {
            for (Field field : program.fields(object.getClass())) {
                log.add(field.getName()).add(" = ");
                show(field.get(object)).add(",");
            }
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
        log.add("}");
    }

    private boolean oneIn(int count) {
        return random.nextInt(count) == 0;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
