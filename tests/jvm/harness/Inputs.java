import java.lang.reflect.*;
import java.util.*;
import java.util.function.Supplier;

/** Inputs for one method: all of them if they are a few bytes and booleans, else boundary and random ones. */
class Inputs {
    private static final int SAMPLES = 240;
    private static final long[] EXTREMES = {Integer.MAX_VALUE, Integer.MIN_VALUE, Integer.MAX_VALUE - 1,
        Integer.MIN_VALUE + 1, Long.MAX_VALUE, Long.MIN_VALUE, 127, -128, 32767, -32768, 65535, 1L << 30, 1L << 32};
    private static final Object[] REALS = {0.0, -0.0, 1.0, -1.0, 0.5, 2.0, 1e300, "NaN", "Infinity", "-Infinity"};
    final int count;
    final boolean isExhaustive;
    private final Class<?>[] parameters;
    private final List<Field> fields;
    private final List<?> constants;
    private final SplittableRandom random = new SplittableRandom(1);
    private int index, digits;
    private long previous;

    Inputs(Subject subject, Method method, List<?> constants) {
        this.constants = constants;
        parameters = method.getParameterTypes();
        // A private field may be a constant, so only the others are surely inputs.
        fields = subject.fields.stream()
            .filter(it -> (it.getModifiers() & (Modifier.PRIVATE | Modifier.FINAL)) == 0)
            .filter(it -> Modifier.isStatic(it.getModifiers()) || !Modifier.isStatic(method.getModifiers()))
            .toList();
        int bits = fields.size() * 99;
        for (Class<?> type : parameters) bits += type == boolean.class ? 1 : type == byte.class ? 8 : 99;
        isExhaustive = bits <= 17;
        count = isExhaustive ? 1 << bits : SAMPLES;
    }

    Map<String, Object> get(int index) {
        this.index = digits = index;
        List<Object> args = new ArrayList<>();
        for (int i = 0; i < parameters.length; i++) {
            int first = Arrays.asList(parameters).indexOf(parameters[i]);
            boolean mayAlias = first < i && !parameters[i].isPrimitive() && parameters[i] != String.class;
            args.add(mayAlias && random.nextInt(4) == 0 ? Map.of("alias", (long) first) : value(parameters[i], 0));
        }
        return Map.of("args", args, "fields", values(fields, 0));
    }

    private Map<String, Object> values(List<Field> fields, int depth) {
        Map<String, Object> values = new TreeMap<>();
        for (Field field : fields) values.put(field.getName(), value(field.getType(), depth));
        return values;
    }

    private Object value(Class<?> type, int depth) {
        if (type == boolean.class) return isExhaustive ? take(1) == 1 : random.nextBoolean();
        if (type == double.class || type == float.class) {
            return random.nextBoolean() ? REALS[random.nextInt(REALS.length)] : (Object) (random.nextInt(-40, 40) / 4.0);
        }
        if (type.isPrimitive() || type == Integer.class && random.nextInt(8) > 0) {
            return previous = isExhaustive ? (byte) take(8) : integer();
        }
        if (type == Integer.class || random.nextInt(12) == 0 || depth > 2) return null;
        if (type == String.class) return String.join("", some(() -> "ab 1Az".charAt(random.nextInt(6)) + ""));
        if (type.isArray()) return some(() -> value(type.getComponentType(), depth + 1));
        return Map.of("class", type.getName(), "fields", values(Values.fields(type), depth + 1));
    }

    private <T> List<T> some(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        for (int left = random.nextInt(random.nextInt(8) == 0 ? 24 : 6); left > 0; left--) items.add(item.get());
        return items;
    }

    private long take(int bits) {
        long value = digits & (1 << bits) - 1;
        digits >>= bits;
        return value;
    }

    private long integer() {
        return switch (random.nextInt(index < SAMPLES / 3 ? 3 : 8)) {
            case 0, 1 -> random.nextInt(-2, 4);
            case 2 -> random.nextInt(-12, 70);
            case 3 -> previous + random.nextInt(-1, 2);
            case 4, 5 -> (Long) constants.get(random.nextInt(constants.size())) + random.nextInt(-1, 2);
            case 6 -> EXTREMES[random.nextInt(EXTREMES.length)];
            default -> random.nextLong() >> random.nextInt(56);
        };
    }
}
