import java.lang.reflect.*;
import java.util.*;

/** A class under test. Its static fields are put back before each call, which is cheaper than loading it anew. */
class Subject {
    final Map<String, Method> methods = new HashMap<>();
    final List<Field> fields;
    private final Class<?> type;
    private final Map<Field, Object> initial = new HashMap<>();
    private final Map<Object, Object> contents = new IdentityHashMap<>();

    Subject(Class<?> type) throws ReflectiveOperationException {
        this.type = type;
        for (Method method : type.getDeclaredMethods()) {
            method.setAccessible(true);
            methods.put(method.getName(), method);
        }
        fields = Values.fields(type);
        for (Field field : fields) {
            if (Modifier.isStatic(field.getModifiers())) initial.put(field, remember(field.get(null)));
        }
    }

    private Object remember(Object value) {
        if (value != null && value.getClass().isArray() && !contents.containsKey(value)) {
            Object copy = Array.newInstance(value.getClass().getComponentType(), Array.getLength(value));
            System.arraycopy(value, 0, copy, 0, Array.getLength(value));
            contents.put(value, copy);
            if (value instanceof Object[] rows) Arrays.stream(rows).forEach(this::remember);
        }
        return value;
    }

    /** Gives a new receiver, unless the method is static. */
    Object reset(boolean isStatic) throws ReflectiveOperationException {
        contents.forEach((array, copy) -> System.arraycopy(copy, 0, array, 0, Array.getLength(copy)));
        for (var saved : initial.entrySet()) {
            if (!Modifier.isFinal(saved.getKey().getModifiers())) saved.getKey().set(null, saved.getValue());
        }
        return isStatic ? null : Values.construct(type);
    }

    Field field(String name) {
        return fields.stream().filter(field -> field.getName().equals(name)).findFirst().orElseThrow();
    }

    Map<String, Map<String, Object>> state(Values values, Object self, Object[] args, Class<?>[] types)
            throws ReflectiveOperationException {
        Map<String, Object> arguments = new TreeMap<>(), named = new TreeMap<>();
        for (int i = 0; i < args.length; i++) arguments.put("" + i, values.write(args[i], types[i], (long) i));
        for (Field field : fields) {
            if (self == null && !Modifier.isStatic(field.getModifiers())) continue;
            named.put(field.getName(), values.write(field.get(self), field.getType(), field.getName()));
        }
        return Map.of("args", arguments, "fields", named);
    }
}
