import java.lang.reflect.*;
import java.util.*;

/** Turns JSON into Java values and back, naming the objects that were passed in. */
class Values {
    private static final Map<String, Class<?>> PRIMITIVES = Map.of("boolean", boolean.class, "byte", byte.class,
        "short", short.class, "char", char.class, "int", int.class, "long", long.class, "float", float.class,
        "double", double.class);
    private final Map<Object, Object> roots = new HashMap<>();
    private final Map<Object, Object> names = new IdentityHashMap<>();
    private final Set<Object> path = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Those that the given code declares, inherited and static ones too. */
    static List<Field> fields(Class<?> type) {
        if (type == null || type.getClassLoader() == null) return List.of();
        List<Field> fields = new ArrayList<>(List.of(type.getDeclaredFields()));
        fields.removeIf(Field::isSynthetic);
        fields.forEach(field -> field.setAccessible(true));
        fields.addAll(fields(type.getSuperclass()));
        return fields;
    }

    static Object construct(Class<?> type) throws ReflectiveOperationException {
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    Object addRoot(Object name, Object value) {
        roots.put(name, value);
        if (value != null && !isScalar(value) && !(value instanceof Enum)) names.putIfAbsent(value, name);
        return value;
    }

    private static boolean isScalar(Object value) {
        return value instanceof Number || value instanceof Boolean || value instanceof Character || value instanceof String;
    }

    Object read(Object json, Class<?> type) throws ReflectiveOperationException {
        if (json instanceof List<?> elements) {
            Object array = Array.newInstance(type.getComponentType(), elements.size());
            for (int i = 0; i < elements.size(); i++) Array.set(array, i, read(elements.get(i), type.getComponentType()));
            return array;
        }
        if (json instanceof Map<?, ?> map) return readObject(map, type);
        if (json == null) return null;
        if (type.isEnum()) {
            return Arrays.stream(type.getEnumConstants()).filter(it -> ((Enum<?>) it).name().equals(json)).findAny().orElseThrow();
        }
        return switch (type.getSimpleName()) {
            case "byte", "Byte" -> Byte.valueOf(((Long) json).byteValue());
            case "short", "Short" -> Short.valueOf(((Long) json).shortValue());
            case "char", "Character" -> Character.valueOf((char) ((Long) json).intValue());
            case "int", "Integer" -> Integer.valueOf(((Long) json).intValue());
            case "float", "Float" -> Float.valueOf(json.toString());
            case "double", "Double" -> Double.valueOf(json.toString());
            case "StringBuilder" -> new StringBuilder((String) json);
            case "StringBuffer" -> new StringBuffer((String) json);
            default -> json;
        };
    }

    private Object readObject(Map<?, ?> json, Class<?> type) throws ReflectiveOperationException {
        if (json.containsKey("alias")) return roots.get(json.get("alias"));
        if (json.get("type") instanceof String own) return read(json.get("value"), named(own));
        if (json.get("chars") instanceof List<?> units) return read(new String((char[]) read(units, char[].class)), type);
        Object object = construct(named((String) json.get("class")));
        Map<?, ?> given = (Map<?, ?>) json.get("fields");
        for (Field field : fields(object.getClass())) {
            if (given.containsKey(field.getName())) field.set(object, read(given.get(field.getName()), field.getType()));
        }
        return object;
    }

    private static Class<?> named(String name) throws ClassNotFoundException {
        if (name.endsWith("[]")) return named(name.substring(0, name.length() - 2)).arrayType();
        return PRIMITIVES.containsKey(name) ? PRIMITIVES.get(name) : Harness.loader.loadClass(name);
    }

    /** {@code place} names the root that holds the value, if one does. */
    Object write(Object value, Class<?> declared, Object place) throws ReflectiveOperationException {
        if (value == null) return null;
        Object name = names.get(value);
        if (name != null && !name.equals(place)) return Map.of("alias", name);
        if (!path.add(value)) return Map.of("mock", "a cycle");
        Class<?> type = value.getClass();
        Object json = contents(value, type);
        path.remove(value);
        boolean showsType = declared.isPrimitive() || type == declared || value instanceof String
            || json instanceof Map<?, ?> object && object.containsKey("class");
        return showsType ? json : Map.of("type", type.getTypeName(), "value", json);
    }

    private Object contents(Object value, Class<?> type) throws ReflectiveOperationException {
        if (value instanceof Character unit) return (long) unit;
        if (value instanceof Float || value instanceof Double) {
            double real = ((Number) value).doubleValue();
            return Double.isFinite(real) ? (Object) real : Double.toString(real);
        }
        if (value instanceof Enum<?> constant) return constant.name();
        if (value instanceof CharSequence text) {
            boolean isUnicode = text.codePoints().noneMatch(it -> it >= 0xD800 && it < 0xE000);
            return isUnicode ? text.toString() : Map.of("chars", text.chars().boxed().toList());
        }
        if (isScalar(value)) return value;
        if (type.isArray()) {
            if (Array.getLength(value) > 1 << 20) return Map.of("mock", Array.getLength(value));
            List<Object> elements = new ArrayList<>();
            for (int i = 0; i < Array.getLength(value); i++) elements.add(write(Array.get(value, i), type.getComponentType(), null));
            return elements;
        }
        Map<String, Object> named = new TreeMap<>();
        for (Field field : fields(type)) {
            if (!Modifier.isStatic(field.getModifiers())) named.put(field.getName(), write(field.get(value), field.getType(), null));
        }
        return Map.of("class", type.getName(), "fields", named);
    }
}
