package eqmut.runner.probe;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Reads and writes objects' fields, private ones too, as far as the JDK is open to this module. */
public final class Fields {
    private static final ClassValue<List<Field>> OF_INSTANCES = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            try {
                Arrays.stream(type.getDeclaredFields())
                        .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
                        .sorted(Comparator.comparing(Field::getName))
                        .forEach(fields::add);
            } catch (LinkageError missingClass) {
                fields.clear();
            }
            if (type.getSuperclass() != null) {
                fields.addAll(get(type.getSuperclass()));
            }
            return fields;
        }
    };

    private Fields() {}

    public static List<Field> of(Class<?> type) {
        return OF_INSTANCES.get(type);
    }

    public static Object read(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException cause) {
            throw new IllegalStateException(cause);
        }
    }

    public static void write(Field field, Object owner, Object value) {
        try {
            field.set(owner, value);
        } catch (IllegalAccessException cause) {
            throw new IllegalStateException(cause);
        }
    }
}
