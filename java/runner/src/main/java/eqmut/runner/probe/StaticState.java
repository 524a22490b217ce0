package eqmut.runner.probe;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;

/**
 * Puts a class loader's static state back after each run, which is far cheaper than a new loader.
 * It covers static fields and the objects, arrays and collections that they lead to.
 */
public final class StaticState {
    private static final int MOST_OBJECTS = 300;
    private static final int LONGEST_ARRAY = 4096;
    private static final int MOST_ROOTS = 2000;

    /** Puts one thing back, and tells whether it had changed. */
    private interface Undo extends BooleanSupplier {}

    public final Initialisers initialisers = new Initialisers();
    private final ClassLoader loader;
    private final Map<Object, List<Undo>> undosByRoot = new IdentityHashMap<>();
    /** Each with the class whose field held it. */
    private final Map<Object, String> rootsRead = new IdentityHashMap<>();

    private final Map<Field, Undo> fieldsWritten = new HashMap<>();
    private final Map<String, Field> fieldsByName = new HashMap<>();

    public StaticState(ClassLoader loader) {
        this.loader = loader;
    }

    /** Tells whether this run reads the object for the first time. */
    synchronized boolean read(Object root, String owner) {
        if (root instanceof String || rootsRead.putIfAbsent(root, owner) != null) {
            return false;
        }
        if (!undosByRoot.containsKey(root)) {
            List<Undo> undos = new ArrayList<>();
            save(root, undos, Collections.newSetFromMap(new IdentityHashMap<>()));
            undosByRoot.put(root, undos);
        }
        return true;
    }

    public synchronized void write(String owner, String name) {
        Field field = fieldsByName.computeIfAbsent(owner + "." + name, key -> find(owner, name));
        if (field != null && !fieldsWritten.containsKey(field)) {
            fieldsWritten.put(field, undo(field, null));
        }
    }

    private Field find(String owner, String name) {
        try {
            for (Class<?> type = Class.forName(owner, false, loader); type != null; type = type.getSuperclass()) {
                for (Field field : type.getDeclaredFields()) {
                    if (field.getName().equals(name) && field.trySetAccessible()) {
                        return field;
                    }
                }
            }
            return null;
        } catch (ClassNotFoundException cause) {
            throw new NoClassDefFoundError(owner);
        }
    }

    /** Since it was last put back. */
    public synchronized boolean wasUsed() {
        return !rootsRead.isEmpty() || !fieldsWritten.isEmpty();
    }

    /** Gives the classes whose state had changed. */
    public synchronized Set<String> restore() {
        Set<String> changed = new TreeSet<>();
        fieldsWritten.forEach((field, undo) -> {
            if (undo.getAsBoolean()) {
                changed.add(field.getDeclaringClass().getName());
            }
        });
        // An undo may run the program's `hashCode`, which may read further fields.
        for (Object root : rootsRead.keySet().toArray()) {
            for (Undo undo : undosByRoot.getOrDefault(root, List.of())) {
                if (undo.getAsBoolean()) {
                    changed.add(rootsRead.get(root));
                }
            }
        }
        fieldsWritten.clear();
        rootsRead.clear();
        if (undosByRoot.size() > MOST_ROOTS) {
            undosByRoot.clear();
        }
        return changed;
    }

    private void save(Object value, List<Undo> undos, Set<Object> seen) {
        if (value == null || seen.size() > MOST_OBJECTS || !seen.add(value)) {
            return;
        }
        Class<?> type = value.getClass();
        if (type.isArray()) {
            saveArray(value, undos, seen);
        } else if (type.getClassLoader() == loader || hasPlainFields(value)) {
            for (Field field : Fields.of(type)) {
                boolean isOwn = field.getDeclaringClass().getClassLoader() == type.getClassLoader();
                if (isOwn && !Modifier.isFinal(field.getModifiers())) {
                    undos.add(undo(field, value));
                }
                if (isOwn && !field.getType().isPrimitive()) {
                    save(Fields.read(field, value), undos, seen);
                }
            }
        } else if (type.getClassLoader() == null && value instanceof Map<?, ?> map) {
            saveMap(map, undos, seen);
        } else if (type.getClassLoader() == null && value instanceof Collection<?> collection) {
            saveCollection(collection, undos, seen);
        }
    }

    private static boolean hasPlainFields(Object value) {
        return value instanceof StringBuilder
                || value instanceof StringBuffer
                || value.getClass().getPackageName().equals("java.util.concurrent.atomic");
    }

    private void saveArray(Object array, List<Undo> undos, Set<Object> seen) {
        int length = Array.getLength(array);
        if (length == 0 || length > LONGEST_ARRAY) {
            return;
        }
        Object copy = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, copy, 0, length);
        undos.add(() -> {
            boolean changed = array instanceof Object[] elements
                    ? !areSame(elements, (Object[]) copy)
                    : !Objects.deepEquals(array, copy);
            System.arraycopy(copy, 0, array, 0, changed ? length : 0);
            return changed;
        });
        if (array instanceof Object[] elements) {
            for (Object element : elements) {
                save(element, undos, seen);
            }
        }
    }

    private <K, V> void saveMap(Map<K, V> map, List<Undo> undos, Set<Object> seen) {
        Map<K, V> copy = new LinkedHashMap<>(map);
        Object[] values = map.values().toArray();
        undos.add(() -> {
            boolean changed = map.size() != copy.size() || !areSame(map.values().toArray(), values);
            return changed
                    && refill(() -> {
                        map.clear();
                        map.putAll(copy);
                    });
        });
        copy.values().forEach(value -> save(value, undos, seen));
    }

    private <E> void saveCollection(Collection<E> collection, List<Undo> undos, Set<Object> seen) {
        List<E> copy = new ArrayList<>(collection);
        Object[] elements = copy.toArray();
        undos.add(() -> !areSame(collection.toArray(), elements)
                && refill(() -> {
                    collection.clear();
                    collection.addAll(copy);
                }));
        copy.forEach(element -> save(element, undos, seen));
    }

    private static boolean refill(Runnable action) {
        try {
            action.run();
            return true;
        } catch (UnsupportedOperationException isView) {
            return false;
        }
    }

    private static boolean areSame(Object[] some, Object[] others) {
        for (int at = 0; at < some.length && some.length == others.length; at++) {
            if (some[at] != others[at]) {
                return false;
            }
        }
        return some.length == others.length;
    }

    private static Undo undo(Field field, Object owner) {
        Object saved = Fields.read(field, owner);
        return () -> {
            Object now = Fields.read(field, owner);
            boolean changed = field.getType().isPrimitive() ? !now.equals(saved) : now != saved;
            if (changed) {
                Fields.write(field, owner, saved);
            }
            return changed;
        };
    }
}
