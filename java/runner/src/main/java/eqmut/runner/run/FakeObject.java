package eqmut.runner.run;

import eqmut.runner.model.Operation.Answer;
import eqmut.runner.model.Operation.Fake;
import eqmut.runner.model.Operation.Style;
import eqmut.runner.model.Ty;
import eqmut.runner.probe.Probe;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Behaves as the lambda, anonymous class or mock that a fake will be written as. */
final class FakeObject implements InvocationHandler, BiFunction<Integer, Object[], Object> {
    private static final Map<Class<?>, Supplier<Object>> MOCKITO_DEFAULTS = Map.of(
            Optional.class,
            Optional::empty,
            List.class,
            LinkedList::new,
            Collection.class,
            LinkedList::new,
            Iterable.class,
            ArrayList::new,
            Set.class,
            HashSet::new,
            Map.class,
            HashMap::new,
            Stream.class,
            Stream::empty,
            Duration.class,
            () -> Duration.ZERO);

    private final Fake fake;
    private final List<Method> methods;
    private final Object[] inputs;
    private final BiConsumer<Method, Object[]> log;

    FakeObject(Fake fake, List<Method> methods, Object[] inputs, BiConsumer<Method, Object[]> log) {
        this.fake = fake;
        this.methods = methods;
        this.inputs = inputs;
        this.log = log;
    }

    Object make(Class<?> type, Side side, Subclasses subclasses) throws ReflectiveOperationException {
        if (type.isInterface()) {
            return Proxy.newProxyInstance(side, new Class<?>[] {side.own(type)}, this);
        }
        Class<?> subclass = subclasses.load(type, side);
        subclass.getField(Subclasses.NEXT).set(null, this);
        Object made = fake.constructor() == null
                ? withoutConstructor(subclass)
                : subclass.getConstructor(side.own(fake.constructor().getParameterTypes()))
                        .newInstance(Arrays.copyOf(inputs, fake.firstAnswer()));
        subclass.getField(Subclasses.OWN).set(made, this);
        return made;
    }

    /** As Mockito makes its mocks. javac warns of any mention of the factory's class, hence the reflection. */
    private static Object withoutConstructor(Class<?> type) throws ReflectiveOperationException {
        Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
        Object constructor = factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                .invoke(factory.getMethod("getReflectionFactory").invoke(null), type, Object.class.getConstructor());
        return ((Constructor<?>) constructor).newInstance();
    }

    @Override
    public Object invoke(Object proxy, Method called, Object[] given) throws Throwable {
        Object[] arguments = given == null ? new Object[0] : given;
        if (called.getDeclaringClass() == Object.class) {
            Probe.usesChance();
            return switch (called.getName()) {
                case "equals" -> proxy == arguments[0];
                case "hashCode" -> System.identityHashCode(proxy);
                default -> "Fake@" + System.identityHashCode(proxy);
            };
        }
        int number = numberOf(called);
        Object reply = number < 0 ? this : apply(number, arguments);
        if (reply != this) {
            return reply;
        }
        Class<?> owner = called.getDeclaringClass();
        if (Modifier.isPublic(owner.getModifiers())) {
            return InvocationHandler.invokeDefault(proxy, called, arguments);
        }
        FakeObject.class.getModule().addReads(owner.getModule());
        return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
                .unreflectSpecial(called, owner)
                .bindTo(proxy)
                .invokeWithArguments(arguments);
    }

    private int numberOf(Method called) {
        int namesake = -1;
        for (int at = 0; at < methods.size(); at++) {
            Method method = methods.get(at);
            if (method.getName().equals(called.getName()) && method.getParameterCount() == called.getParameterCount()) {
                if (Arrays.toString(method.getParameterTypes()).equals(Arrays.toString(called.getParameterTypes()))) {
                    return at;
                }
                namesake = at;
            }
        }
        return namesake;
    }

    @Override
    public Object apply(Integer number, Object[] arguments) {
        Probe.step();
        Method method = methods.get(number);
        log.accept(method, arguments);
        for (int at = 0; at < fake.answers().size(); at++) {
            Answer answer = fake.answers().get(at);
            Object input = inputs[fake.firstAnswer() + at];
            if (answer.method().equals(method)) {
                return switch (answer.reply()) {
                    case RETURNS -> input;
                    case THROWS -> FakeObject.<RuntimeException>raise((Throwable) input);
                    case ECHOES -> arguments[(Integer) input];
                    case MATCHES -> Objects.equals(arguments[0], input);
                    case COMPARES -> Objects.equals(arguments[0], arguments[1]);
                };
            }
        }
        Class<?> result = method.getReturnType();
        if (fake.style() == Style.MOCK) {
            return MOCKITO_DEFAULTS
                    .getOrDefault(result, () -> zero(Ty.unboxed(result)))
                    .get();
        }
        return Modifier.isAbstract(method.getModifiers()) ? zero(result) : this;
    }

    private static Object zero(Class<?> type) {
        return type.isPrimitive() && type != void.class ? Array.get(Array.newInstance(type, 1), 0) : null;
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> Object raise(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
