package eqmut.runner.probe;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Changes the order in which the program's hash tables iterate, which the JDK leaves open. A table
 * of one bucket still finds every key, and iterates in the order of that bucket's chain.
 */
final class HashOrder {
    /** Of the JDK's classes, so it keeps no loader alive. */
    private static final Map<Class<?>, Map<String, Field>> FIELDS = new HashMap<>();

    private static final int MOST_ENTRIES = 64;
    private static final int MOST_TABLES = 64;

    private final Set<Object> tables = Collections.newSetFromMap(new IdentityHashMap<>(2));

    /** Gives what the program should use in place of the value. */
    Object adopt(Object value) {
        if (value == null || tables.size() >= MOST_TABLES) {
            return value;
        }
        // `Set.of` and `Map.of` take their order from a number that each JVM draws anew.
        if (value.getClass().getName().startsWith("java.util.ImmutableCollections$")) {
            if (value instanceof Set<?> set && set.size() > 1) {
                return Collections.unmodifiableSet((Set<?>) adopt(new HashSet<>(set)));
            }
            if (value instanceof Map<?, ?> map && map.size() > 1) {
                return Collections.unmodifiableMap((Map<?, ?>) adopt(new HashMap<>(map)));
            }
        }
        Object table = value instanceof HashSet ? get(HashSet.class, "map", value) : value;
        if (table instanceof HashMap && !(table instanceof LinkedHashMap)
                || table instanceof ConcurrentHashMap
                || table instanceof WeakHashMap
                || table != null && table.getClass() == Hashtable.class) {
            tables.add(table);
        }
        return value;
    }

    void reorder(boolean descending) {
        for (Object table : tables) {
            Class<?> owner = table.getClass();
            while (owner.getClassLoader() != null) {
                owner = owner.getSuperclass();
            }
            chain(owner, table, descending);
        }
    }

    private static void chain(Class<?> owner, Object table, boolean descending) {
        Object[] buckets = (Object[]) get(owner, "table", table);
        if (buckets == null) {
            return;
        }
        Class<?> node = buckets.getClass().getComponentType();
        List<Object> nodes = new ArrayList<>();
        for (Object first : buckets) {
            for (Object next = first; next != null; next = get(node, "next", next)) {
                // A bucket that has become a tree has more links than these.
                if (next.getClass() != node || nodes.size() > MOST_ENTRIES) {
                    return;
                }
                nodes.add(next);
            }
        }
        if (nodes.size() < 2) {
            return;
        }
        Comparator<Object> byHash = Comparator.comparingInt(entry -> (Integer) get(node, "hash", entry));
        nodes.sort(descending ? byHash.reversed() : byHash);
        for (int at = 0; at < nodes.size(); at++) {
            set(node, "next", nodes.get(at), at + 1 < nodes.size() ? nodes.get(at + 1) : null);
        }
        if (buckets.length > 1) {
            buckets = (Object[]) Array.newInstance(node, 1);
            set(owner, "table", table, buckets);
        }
        buckets[0] = nodes.get(0);
    }

    private static Object get(Class<?> owner, String name, Object target) {
        try {
            return field(owner, name).get(target);
        } catch (ReflectiveOperationException cause) {
            throw new IllegalStateException("this JDK's hash tables have no field " + name, cause);
        }
    }

    private static void set(Class<?> owner, String name, Object target, Object value) {
        try {
            field(owner, name).set(target, value);
        } catch (ReflectiveOperationException cause) {
            throw new IllegalStateException("this JDK's hash tables have no field " + name, cause);
        }
    }

    private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
        Map<String, Field> known = FIELDS.computeIfAbsent(owner, key -> new HashMap<>());
        Field field = known.get(name);
        if (field == null) {
            field = owner.getDeclaredField(name);
            field.setAccessible(true);
            known.put(name, field);
        }
        return field;
    }
}
