package eqmut.runner.model;

import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A type without variables. An array has the arguments of its elements. */
public record Ty(Class<?> raw, List<Ty> arguments, Variance variance) {
    public static final Ty OBJECT = of(Object.class);
    public static final Ty STRING = of(String.class);
    public static final Ty ANY = new Ty(Object.class, List.of(), Variance.EXTENDS);

    private static final Map<Class<?>, Class<?>> BOXES = new HashMap<>();
    private static final Map<Class<?>, Class<?>> PRIMITIVES = new HashMap<>();

    static {
        for (char letter : "ZBSCIJFDV".toCharArray()) {
            MethodType primitive = MethodType.fromMethodDescriptorString("()" + letter, null);
            BOXES.put(primitive.returnType(), primitive.wrap().returnType());
            PRIMITIVES.put(primitive.wrap().returnType(), primitive.returnType());
        }
    }

    /** Whether a type argument is a wildcard, and of which kind. */
    public enum Variance {
        EXACT,
        EXTENDS,
        SUPER
    }

    public static Ty of(Class<?> raw, Ty... arguments) {
        return new Ty(raw, List.of(arguments), Variance.EXACT);
    }

    public static Ty of(Type type, Function<TypeVariable<?>, Ty> variables) {
        if (type instanceof Class<?> raw) {
            return of(raw);
        }
        if (type instanceof ParameterizedType applied) {
            List<Ty> arguments = Arrays.stream(applied.getActualTypeArguments())
                    .map(it -> of(it, variables))
                    .toList();
            return new Ty((Class<?>) applied.getRawType(), arguments, Variance.EXACT);
        }
        if (type instanceof GenericArrayType array) {
            Ty element = of(array.getGenericComponentType(), variables);
            return new Ty(element.raw.arrayType(), element.arguments, Variance.EXACT);
        }
        if (type instanceof WildcardType wildcard) {
            boolean isLower = wildcard.getLowerBounds().length > 0;
            Ty bound = of((isLower ? wildcard.getLowerBounds() : wildcard.getUpperBounds())[0], variables);
            return new Ty(bound.raw, bound.arguments, isLower ? Variance.SUPER : Variance.EXTENDS);
        }
        return variables.apply((TypeVariable<?>) type);
    }

    public static Class<?> erasure(Type type) {
        return type instanceof TypeVariable<?> variable
                ? erasure(variable.getBounds()[0])
                : type instanceof ParameterizedType applied
                        ? (Class<?>) applied.getRawType()
                        : of(type, variable -> of(erasure(variable))).raw;
    }

    public static Class<?> boxed(Class<?> type) {
        return BOXES.getOrDefault(type, type);
    }

    public static Class<?> unboxed(Class<?> type) {
        return PRIMITIVES.getOrDefault(type, type);
    }

    /** The type of a value that can be passed where this is wanted. */
    public Ty exact() {
        return variance == Variance.EXACT ? this : new Ty(raw, arguments, Variance.EXACT);
    }

    /** The type of a value that is read from a place of this type. */
    public Ty upperBound() {
        return variance == Variance.SUPER ? OBJECT : exact();
    }

    public Ty component() {
        return new Ty(raw.getComponentType(), arguments, Variance.EXACT);
    }

    /** {@code otherwise} where the type is raw or the argument is {@code ?}. */
    public Ty argument(int index, Ty otherwise) {
        return index < arguments.size() && !arguments.get(index).equals(ANY)
                ? arguments.get(index).exact()
                : otherwise;
    }

    /** What the variables of this type's class and of all its supertypes stand for. */
    public Map<TypeVariable<?>, Ty> bindings() {
        Map<TypeVariable<?>, Ty> bindings = new HashMap<>();
        bind(bindings);
        return bindings;
    }

    private void bind(Map<TypeVariable<?>, Ty> bindings) {
        TypeVariable<?>[] variables = raw.getTypeParameters();
        if (variables.length != arguments.size()) {
            return;
        }
        for (int at = 0; at < variables.length; at++) {
            bindings.putIfAbsent(variables[at], arguments.get(at));
        }
        for (Type parent : parents(raw)) {
            of(parent, variable -> bindings.getOrDefault(variable, of(erasure(variable))))
                    .bind(bindings);
        }
    }

    public static List<Type> parents(Class<?> type) {
        List<Type> parents = new ArrayList<>(List.of(type.getGenericInterfaces()));
        if (type.getGenericSuperclass() != null) {
            parents.add(0, type.getGenericSuperclass());
        }
        return parents;
    }

    /** This type as one of its supertypes, which is raw if the arguments are not known. */
    public Ty as(Class<?> ancestor) {
        if (ancestor == raw || ancestor.isArray()) {
            return new Ty(ancestor, arguments, Variance.EXACT);
        }
        Map<TypeVariable<?>, Ty> bindings = ancestor.getTypeParameters().length == 0 ? Map.of() : bindings();
        List<Ty> own =
                Arrays.stream(ancestor.getTypeParameters()).map(bindings::get).toList();
        return own.stream().anyMatch(it -> it == null) ? of(ancestor) : new Ty(ancestor, own, Variance.EXACT);
    }

    /** Whether a variable of this type can be passed where {@code wanted} is. */
    public boolean fits(Ty wanted) {
        if (!boxed(wanted.raw).isAssignableFrom(boxed(raw))) {
            return false;
        }
        List<Ty> own = wanted.arguments.isEmpty() ? List.of() : as(wanted.raw).arguments;
        for (int at = 0; at < own.size() && at < wanted.arguments.size(); at++) {
            Ty given = own.get(at);
            Ty asked = wanted.arguments.get(at);
            boolean isContained =
                    switch (asked.variance) {
                        case EXACT -> given.equals(asked);
                        case EXTENDS -> given.upperBound().fits(asked.exact());
                        case SUPER -> given.variance != Variance.EXTENDS
                                && asked.exact().fits(given.exact());
                    };
            if (!isContained) {
                return false;
            }
        }
        return true;
    }
}
