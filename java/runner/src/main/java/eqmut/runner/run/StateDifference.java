package eqmut.runner.run;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Literals;
import eqmut.runner.probe.Fields;
import java.lang.ref.Reference;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.ConcurrentModificationException;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Compares two objects field by field, private ones too. That is no kill, but it tells the search
 * where to look for one.
 */
public final class StateDifference {
    private static final int MOST_OBJECTS = 600;
    private static final Set<String> UNSEEN_FIELDS_OF_THE_JDK =
            Set.of("modCount", "backtrace", "stackTrace", "depth", "detailMessage", "lock", "seed");

    private record Pair(Object one, Object other, String place) {}

    private final Map<Object, Object> partners = new IdentityHashMap<>();
    private final Deque<Pair> waiting = new ArrayDeque<>();

    private StateDifference() {}

    /** The name of the nearest field of the program's in which they differ, "" for themselves, or null. */
    public static String between(Object one, Object other) {
        StateDifference walk = new StateDifference();
        walk.waiting.add(new Pair(one, other, ""));
        while (!walk.waiting.isEmpty() && walk.partners.size() < MOST_OBJECTS) {
            Pair pair = walk.waiting.remove();
            try {
                if (!walk.mayBeAlike(pair.one(), pair.other(), pair.place())) {
                    return pair.place();
                }
            } catch (ConcurrentModificationException isUsedByAThread) {
                return null;
            }
        }
        return null;
    }

    private boolean mayBeAlike(Object one, Object other, String place) {
        if (one == other || one == null || other == null || Literals.isLiteral(one)) {
            return one == other
                    || one != null && Literals.isLiteral(one) && one.equals(other)
                    || one instanceof String text && Observer.showsIdentity(text);
        }
        Class<?> type = one.getClass();
        if (!Observer.name(type).equals(Observer.name(other.getClass()))) {
            return false;
        }
        Object partner = partners.putIfAbsent(one, other);
        if (partner != null) {
            return partner == other;
        }
        if (one instanceof Enum<?> constant && !constant.name().equals(((Enum<?>) other).name())) {
            return false;
        }
        if (one instanceof Class || one instanceof StringBuilder || one instanceof StringBuffer) {
            return one.toString().equals(other.toString());
        }
        if (type.isArray()) {
            return type.getComponentType().isPrimitive()
                    ? Objects.deepEquals(one, other)
                    : pairUp((Object[]) one, (Object[]) other, place);
        }
        if (Catalog.isOfJdk(type) && contents(one) != null) {
            return pairUp(contents(one), contents(other), place);
        }
        return isOpaque(one) || pairFields(one, other, place);
    }

    private static boolean isOpaque(Object value) {
        Class<?> type = value.getClass();
        return value instanceof ClassLoader
                || value instanceof Thread
                || Proxy.isProxyClass(type)
                || value instanceof FakeObject
                || value instanceof java.lang.reflect.Member
                || value instanceof Reference && Catalog.isOfJdk(type)
                || value instanceof Enum && Catalog.isOfJdk(type)
                || type.getName().contains("Logger");
    }

    /** For the JDK's containers whose fields also hold capacities and hashes. */
    private static Object[] contents(Object value) {
        if (value instanceof ArrayList || value instanceof ArrayDeque) {
            return ((Collection<?>) value).toArray();
        }
        if (!(value instanceof HashMap) && !(value instanceof HashSet)) {
            return null;
        }
        List<Object[]> entries = new ArrayList<>();
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, item) -> entries.add(new Object[] {key, item}));
        } else {
            ((Set<?>) value).forEach(key -> entries.add(new Object[] {key}));
        }
        entries.sort(Comparator.comparing(entry -> entry[0] instanceof Enum<?> constant ? constant.name() : ""));
        return entries.stream().flatMap(Arrays::stream).toArray();
    }

    private boolean pairUp(Object[] some, Object[] others, String place) {
        for (int at = 0; at < some.length && some.length == others.length; at++) {
            if (some[at] != others[at]) {
                waiting.add(new Pair(some[at], Array.get(others, at), place));
            }
        }
        return some.length == others.length;
    }

    private boolean pairFields(Object one, Object other, String place) {
        List<Field> fields = Fields.of(one.getClass());
        List<Field> others = Fields.of(other.getClass());
        for (int at = 0; at < fields.size() && fields.size() == others.size(); at++) {
            Field field = fields.get(at);
            boolean isOfJdk = Catalog.isOfJdk(field.getDeclaringClass());
            if (!isOfJdk
                    || !UNSEEN_FIELDS_OF_THE_JDK.contains(field.getName()) && field.getDeclaringClass() != Enum.class) {
                waiting.add(new Pair(
                        Fields.read(field, one),
                        Fields.read(others.get(at), other),
                        isOfJdk ? place : field.getName()));
            }
        }
        return true;
    }
}
