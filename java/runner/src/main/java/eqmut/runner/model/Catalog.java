package eqmut.runner.model;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What a test in one package can name and call. Its classes are only looked at and never run, and
 * every list has a fixed order, which reflection does not promise.
 */
public final class Catalog {
    /** The JDK's methods that are worth calling. All exist in Java 8, and none leaves the process. */
    private static final Set<String> JDK_METHODS = Set.of(
            """
            add addAll append apply applyAsInt applyAsLong applyAsDouble accept available call clear close
            compare compareTo contains containsAll containsKey containsValue count entrySet equals flush get
            getAsBoolean getAsDouble getAsInt getAsLong getCause getID getKey getMessage getName getSuppressed
            getTime getTimeInMillis getTimeZone getValue hasMoreElements hasNext hasPrevious hashCode headMap
            indexOf intValue isDone isEmpty isPresent iterator join keySet firstKey lastKey lastIndexOf length
            listIterator mark next nextElement nextIndex offer peek poll pop previous previousIndex push put
            putAll read readLine ready remove removeAll reset retainAll run set setValue size skip subList
            subMap tailMap test toArray toByteArray toString values write format getIndex getErrorIndex pattern
            comparator
            """
                    .split("\\s"));

    public final String packageName;
    private final ClassLoader loader;
    private final List<Class<?>> own = new ArrayList<>();
    private final Map<String, Class<?>> byName = new HashMap<>();
    private final Map<Class<?>, Boolean> nameable = new HashMap<>();
    private final Map<Class<?>, List<Member>> declared = new HashMap<>();
    private final Map<Class<?>, List<Member>> onInstances = new HashMap<>();
    private final Map<Class<?>, List<Member>> producers = new HashMap<>();
    private final Map<Class<?>, List<Method>> overridable = new HashMap<>();

    public Catalog(ClassLoader loader, Collection<String> classNames, String packageName) {
        this.loader = loader;
        this.packageName = packageName;
        classNames.stream().map(this::find).filter(type -> type != null).forEach(own::add);
    }

    /** Null if it cannot be loaded. */
    public Class<?> find(String name) {
        if (!byName.containsKey(name)) {
            try {
                byName.put(name, Class.forName(name, false, loader));
            } catch (ClassNotFoundException | LinkageError missing) {
                byName.put(name, null);
            }
        }
        return byName.get(name);
    }

    public boolean has(String name) {
        return find(name) != null;
    }

    public boolean isOwn(Class<?> type) {
        return type.getClassLoader() == loader;
    }

    public static boolean isOfJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    public boolean canName(Class<?> type) {
        return cached(nameable, type, this::isNameable);
    }

    private boolean isNameable(Class<?> type) {
        if (type.isArray() || type.isPrimitive()) {
            return type.isPrimitive() || canName(type.getComponentType());
        }
        try {
            return type.getCanonicalName() != null
                    && allows(type.getModifiers(), type)
                    && type.getModule().isExported(type.getPackageName())
                    && (packageName.isEmpty() || !type.getPackageName().isEmpty())
                    && (type.getDeclaringClass() == null || canName(type.getDeclaringClass()));
        } catch (LinkageError missing) {
            return false;
        }
    }

    private boolean allows(int modifiers, Class<?> owner) {
        return Modifier.isPublic(modifiers)
                || !Modifier.isPrivate(modifiers)
                        && isOwn(owner)
                        && owner.getPackageName().equals(packageName);
    }

    /** Whether the member itself is open to the test, given a way to name its class. */
    public boolean canUse(Member member) {
        return allows(member.getModifiers(), member.getDeclaringClass())
                && !member.isSynthetic()
                && (!(member instanceof Executable called)
                        || Arrays.stream(called.getParameterTypes()).allMatch(this::canName));
    }

    /** The nearest supertype that the test can name. */
    public Ty nameable(Ty type) {
        Class<?> raw = type.raw();
        if (!canName(raw)) {
            if (raw.isArray()) {
                return Ty.of(nameable(type.component()).raw().arrayType());
            }
            return ancestors(raw).stream()
                    .filter(it -> it != Object.class && canName(it))
                    .findFirst()
                    .map(it -> nameable(type.as(it)))
                    .orElse(Ty.OBJECT);
        }
        if (type.arguments().isEmpty()) {
            return type;
        }
        List<Ty> arguments = type.arguments().stream()
                .map(it -> canName(it.raw()) ? nameable(it) : Ty.ANY)
                .toList();
        return new Ty(raw, arguments, type.variance());
    }

    /** The class, its superclasses, and then all their interfaces. */
    public static List<Class<?>> ancestors(Class<?> type) {
        List<Class<?>> all = new ArrayList<>();
        for (Class<?> next = type; next != null; next = next.getSuperclass()) {
            all.add(next);
        }
        for (int at = 0; at < all.size(); at++) {
            Arrays.stream(all.get(at).getInterfaces())
                    .filter(it -> !all.contains(it))
                    .forEach(all::add);
        }
        if (type.isInterface()) {
            all.add(Object.class);
        }
        return all;
    }

    /** Constructors, methods and fields. None, if they mention a class that is missing. */
    public List<Member> declared(Class<?> type) {
        return cached(declared, type, key -> {
            try {
                List<Member> members = Stream.<Member[]>of(
                                type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
                        .flatMap(Arrays::stream)
                        .sorted(Comparator.comparing(Member::toString))
                        .toList();
                // Generic signatures are resolved lazily, and would otherwise fail in the middle of a search.
                if (!isOfJdk(type)) {
                    members.forEach(member -> (member instanceof Executable called
                                    ? called.toGenericString()
                                    : ((Field) member).toGenericString())
                            .length());
                }
                return members;
            } catch (LinkageError | TypeNotPresentException missing) {
                return List.of();
            }
        });
    }

    /** The methods and fields that a test may use on an object of a class. */
    public List<Member> onInstances(Class<?> type) {
        return cached(onInstances, type, key -> {
            Map<String, Member> members = new LinkedHashMap<>();
            Map<TypeVariable<?>, Ty> bindings = Ty.of(type).bindings();
            for (Class<?> ancestor : ancestors(type)) {
                for (Member member : declared(ancestor)) {
                    boolean isNamed = canName(ancestor) || canName(type) && isOwn(ancestor);
                    boolean isWorthCalling = !isOfJdk(ancestor)
                            || member instanceof Method
                                    && JDK_METHODS.contains(member.getName())
                                    && (ancestor != Object.class && ancestor != Enum.class
                                            || member.getName().equals("equals")
                                            || type.isInterface()
                                                    && member.getName().equals("toString"));
                    if (!(member instanceof Constructor)
                            && !Modifier.isStatic(member.getModifiers())
                            && isNamed
                            && isWorthCalling
                            && !member.getName().equals("finalize")
                            && canUse(member)) {
                        members.putIfAbsent(signature(member, bindings), member);
                    }
                }
            }
            return List.copyOf(members.values());
        });
    }

    /** The methods that a subclass in the test's package can override, each once. */
    public List<Method> overridable(Class<?> type) {
        return cached(overridable, type, key -> {
            Map<String, Method> methods = new LinkedHashMap<>();
            Map<TypeVariable<?>, Ty> bindings = Ty.of(type).bindings();
            Set<String> bridged = new LinkedHashSet<>();
            for (Class<?> ancestor : ancestors(type)) {
                List<Method> candidates = declared(ancestor).stream()
                        .filter(Method.class::isInstance)
                        .map(Method.class::cast)
                        .filter(method -> !Modifier.isStatic(method.getModifiers()))
                        .toList();
                for (Method method : candidates) {
                    if (!method.isSynthetic() && !bridged.contains(signature(method, Map.of()))) {
                        methods.putIfAbsent(signature(method, bindings), method);
                    }
                }
                candidates.stream().filter(Method::isBridge).forEach(it -> bridged.add(signature(it, Map.of())));
            }
            return methods.values().stream().filter(this::canOverride).toList();
        });
    }

    private boolean canOverride(Method method) {
        int modifiers = method.getModifiers();
        boolean isOfObject = method.getDeclaringClass() == Object.class
                || method.getDeclaringClass().isInterface()
                        && Set.of("equals", "hashCode", "toString").contains(method.getName());
        return !isOfObject
                && !Modifier.isFinal(modifiers)
                && canName(method.getReturnType())
                && (Modifier.isProtected(modifiers) || allows(modifiers, method.getDeclaringClass()))
                && Arrays.stream(method.getParameterTypes()).allMatch(this::canName);
    }

    public List<Method> abstractMethods(Class<?> type) {
        return overridable(type).stream()
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .toList();
    }

    private static String signature(Member member, Map<TypeVariable<?>, Ty> bindings) {
        if (!(member instanceof Method method)) {
            return member.getName();
        }
        return method.getName()
                + parameterClasses(method, bindings).stream()
                        .map(Class::getName)
                        .toList();
    }

    /** The erased parameters of a method as a subclass with these bindings sees it. */
    public static List<Class<?>> parameterClasses(Method method, Map<TypeVariable<?>, Ty> bindings) {
        return Arrays.stream(method.getGenericParameterTypes())
                .<Class<?>>map(type -> Ty.of(type, it -> bindings.getOrDefault(it, Ty.of(Ty.erasure(it))))
                        .raw())
                .toList();
    }

    /** The constructors, methods and fields that give an object of a class. */
    public List<Member> producers(Class<?> type) {
        return cached(producers, type, key -> {
            List<Class<?>> homes = new ArrayList<>(own);
            if (!isOwn(type) && !isOfJdk(type)) {
                homes.add(type);
            }
            return homes.stream()
                    .filter(this::canName)
                    .flatMap(home -> declared(home).stream())
                    .filter(member -> type.isAssignableFrom(resultClass(member)) && canUse(member))
                    .filter(member -> !(member instanceof Constructor) || isConcrete(member.getDeclaringClass()))
                    .toList();
        });
    }

    public static boolean isConcrete(Class<?> type) {
        return !Modifier.isAbstract(type.getModifiers()) && !type.isEnum();
    }

    public static Class<?> resultClass(Member member) {
        return member instanceof Method method
                ? method.getReturnType()
                : member instanceof Field field ? field.getType() : member.getDeclaringClass();
    }

    /** Unlike {@code computeIfAbsent}, it lets the computation use the same cache. */
    private static <V> V cached(Map<Class<?>, V> cache, Class<?> key, Function<Class<?>, V> compute) {
        V value = cache.get(key);
        if (value == null) {
            value = compute.apply(key);
            cache.put(key, value);
        }
        return value;
    }
}
