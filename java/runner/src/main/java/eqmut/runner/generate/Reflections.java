package eqmut.runner.generate;

import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import java.io.StreamTokenizer;
import java.lang.annotation.Annotation;
import java.lang.annotation.Retention;
import java.lang.annotation.Target;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/**
 * Makes the objects of {@code java.lang.reflect}, and annotations, for code that takes them as arguments. All come
 * from public parts of the JDK that have not changed since Java 8.
 */
final class Reflections {
    private static final List<Class<?>> KINDS = List.of(
            ParameterizedType.class,
            TypeVariable.class,
            WildcardType.class,
            GenericArrayType.class,
            Method.class,
            Field.class,
            Constructor.class,
            Annotation.class);
    private static final Ty CLASS = Ty.of(Class.class, Ty.ANY);

    private final Draft draft;
    private final Dice dice;

    private Reflections(Draft draft, Dice dice) {
        this.draft = draft;
        this.dice = dice;
    }

    static boolean covers(Class<?> type) {
        return type != Object.class
                && type.getName().startsWith("java.lang.")
                && KINDS.stream().anyMatch(type::isAssignableFrom);
    }

    /** For a type that it covers. The step may have a wider one, so that its user needs a cast. */
    static Step make(Draft draft, Class<?> wanted, Dice dice) {
        List<Class<?>> kinds = KINDS.stream().filter(wanted::isAssignableFrom).toList();
        return new Reflections(draft, dice).make(dice.<Class<?>>pick(kinds));
    }

    private Step make(Class<?> kind) {
        if (kind == ParameterizedType.class) {
            return dice.chance(0.25)
                    ? withWildcard()
                    : call(
                            oneOf(ArrayList.class, HashMap.class, Properties.class, DayOfWeek.class),
                            "getGenericSuperclass");
        } else if (kind == TypeVariable.class) {
            return first(call(oneOf(List.class, ArrayList.class, Map.class, Enum.class), "getTypeParameters"));
        } else if (kind == WildcardType.class) {
            return first(call(withWildcard(), ParameterizedType.class, "getActualTypeArguments"));
        } else if (kind == GenericArrayType.class) {
            return call(method(Collection.class, "toArray", Object[].class), "getGenericReturnType");
        } else if (kind == Field.class) {
            return dice.chance(0.5)
                    ? call(oneOf(Integer.class), "getField", new Value.Literal("MAX_VALUE"))
                    : call(oneOf(StreamTokenizer.class), "getField", new Value.Literal("nval"));
        } else if (kind == Constructor.class) {
            return call(oneOf(String.class, StringBuilder.class), "getConstructor", classes(String.class));
        } else if (kind == Annotation.class) {
            Class<?> type = dice.pick(List.of(Retention.class, Target.class));
            return call(oneOf(Override.class, FunctionalInterface.class), "getAnnotation", new Value.Literal(type));
        }
        return switch (dice.below(4)) {
            case 0 -> method(String.class, "length");
            case 1 -> method(ArrayList.class, "add", Object.class);
            case 2 -> method(Arrays.class, "asList", Object[].class);
            default -> method(Object.class, "toString");
        };
    }

    private Step withWildcard() {
        Step method = dice.chance(0.5)
                ? method(Collection.class, "addAll", Collection.class)
                : method(List.class, "sort", Comparator.class);
        return first(call(method, "getGenericParameterTypes"));
    }

    private Step method(Class<?> owner, String name, Class<?>... parameters) {
        return call(oneOf(owner), "getMethod", new Value.Literal(name), classes(parameters));
    }

    private Step oneOf(Class<?>... choices) {
        return draft.add(
                new Operation.Mention(),
                List.of(new Value.Literal(dice.pick(List.of(choices)))),
                List.of(CLASS),
                CLASS);
    }

    private Value classes(Class<?>... types) {
        List<Value> items = Arrays.stream(types).<Value>map(Value.Literal::new).toList();
        List<Ty> wanted = items.stream().map(item -> CLASS).toList();
        return draft.add(new Operation.Fill(Class[].class), items, wanted, Ty.of(Class[].class))
                .result();
    }

    private Step first(Step array) {
        List<Value> inputs = List.of(array.result(), new Value.Literal(0));
        return draft.add(
                new Operation.Element(),
                inputs,
                List.of(array.type(), Ty.of(int.class)),
                array.type().component());
    }

    private Step call(Step receiver, String name, Value... arguments) {
        return call(receiver, receiver.type().raw(), name, arguments);
    }

    /** The method has no overloads. */
    private Step call(Step receiver, Class<?> owner, String name, Value... arguments) {
        Method method = Arrays.stream(owner.getMethods())
                .filter(it -> it.getName().equals(name) && !it.isBridge())
                .findFirst()
                .orElseThrow();
        List<Value> inputs = new ArrayList<>(List.of(receiver.result()));
        inputs.addAll(List.of(arguments));
        List<Ty> wanted = new ArrayList<>(List.of(receiver.type()));
        Arrays.stream(method.getParameterTypes()).map(Ty::of).forEach(wanted::add);
        return draft.add(new Operation.Invoke(method), inputs, wanted, Ty.of(method.getReturnType()));
    }
}
