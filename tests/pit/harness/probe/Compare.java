package probe;

import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Runs PIT's mutant classes and eqmut's changed sources on the same generated inputs.
 *
 * <p>Its arguments are the folder of the original classes, that of the changed ones, and a file of
 * jobs. A job is a line of tab-separated fields: the mutated class, its method, the mutant's class
 * file, and the packages of the changed sources. For each job it prints whether the mutant differs
 * from the original, and then whether each changed source behaves as the mutant.
 */
public final class Compare {
    private static final int INPUTS = 60;
    private static final long[] WHOLE = {0, 0, 1, 1, -1, 2, 3, 5, 7, -4, 127, -128, Integer.MAX_VALUE};
    private static final double[] REAL = {0, -0.0, 1, -1, 0.5, 2, 1e9, Double.NaN};
    private static final String[] TEXT = {"", "a", "b", " ab ", "Aa", "BB", null};
    private static final Map<Class<?>, Class<?>> UNBOXED =
            Map.of(Integer.class, int.class, Long.class, long.class, Boolean.class, boolean.class);

    private Compare() {
    }

    /** See the class's comment. */
    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        final Path originals = Path.of(arguments[0]);
        final URL[] changed = {Path.of(arguments[1]).toUri().toURL()};
        for (String job : Files.readAllLines(Path.of(arguments[2]))) {
            final String[] fields = job.split("\t");
            final String outer = fields[0].split("\\$")[0];
            final ClassLoader loader = new MutantLoader(originals, fields[0], Path.of(fields[2]));
            final String mutant = behaviour(loader.loadClass(outer), fields[1]);
            final ClassLoader plain = new MutantLoader(originals, "", originals);
            final StringBuilder line = new StringBuilder();
            line.append(!mutant.equals(behaviour(plain.loadClass(outer), fields[1])));
            for (int at = 3; at < fields.length; at++) {
                try (URLClassLoader own = new URLClassLoader(changed)) {
                    final Class<?> type = own.loadClass(outer.replace("fixtures", fields[at]));
                    line.append(' ').append(mutant.equals(behaviour(type, fields[1])));
                }
            }
            System.out.println(line);
        }
    }

    /** Of the named public method, or of all if the mutated one is none of them. */
    private static String behaviour(Class<?> type, String mutated) throws ReflectiveOperationException {
        final List<Method> methods = new ArrayList<>(List.of(type.getDeclaredMethods()));
        methods.removeIf(method -> !Modifier.isPublic(method.getModifiers()));
        methods.sort(Comparator.comparing(Method::getName));
        if (methods.stream().anyMatch(method -> method.getName().equals(mutated))) {
            methods.removeIf(method -> !method.getName().equals(mutated));
        }
        final StringBuilder seen = new StringBuilder();
        for (Method method : methods) {
            final Random random = new Random(1);
            for (int input = 0; input < INPUTS; input++) {
                seen.append(run(type.getConstructors()[0], method, random)).append(Probe.drain());
            }
        }
        return seen.toString();
    }

    private static String run(Constructor<?> constructor, Method method, Random random)
            throws ReflectiveOperationException {
        final Object[] start = values(constructor.getParameterTypes(), random);
        final Object[] arguments = values(method.getParameterTypes(), random);
        final List<Object> seen = new ArrayList<>();
        Object receiver = null;
        try {
            receiver = constructor.newInstance(start);
            seen.add(method.invoke(receiver, arguments));
        } catch (InvocationTargetException thrown) {
            seen.add(thrown.getCause().getClass());
        }
        final Field[] fields = constructor.getDeclaringClass().getDeclaredFields();
        Arrays.sort(fields, Comparator.comparing(Field::getName));
        for (Field field : fields) {
            if (receiver != null && !field.isSynthetic() && !Modifier.isPrivate(field.getModifiers())) {
                field.setAccessible(true);
                seen.add(field.get(receiver));
            }
        }
        seen.add(arguments);
        return Arrays.deepToString(seen.toArray());
    }

    private static Object[] values(Class<?>[] types, Random random) {
        return Arrays.stream(types).map(type -> value(type, random)).toArray();
    }

    private static Object value(Class<?> type, Random random) {
        final long whole = WHOLE[random.nextInt(WHOLE.length)];
        final double real = REAL[random.nextInt(REAL.length)];
        if (type.isArray()) {
            final Object array = Array.newInstance(type.getComponentType(), random.nextInt(4));
            for (int at = 0; at < Array.getLength(array); at++) {
                Array.set(array, at, value(type.getComponentType(), random));
            }
            return array;
        }
        if (UNBOXED.containsKey(type)) {
            return random.nextInt(4) == 0 ? null : value(UNBOXED.get(type), random);
        }
        if (type.isEnum()) {
            return type.getEnumConstants()[random.nextInt(type.getEnumConstants().length)];
        }
        return switch (type.getSimpleName()) {
            case "boolean" -> Boolean.valueOf(random.nextBoolean());
            case "byte" -> Byte.valueOf((byte) whole);
            case "short" -> Short.valueOf((short) whole);
            case "char" -> Character.valueOf((char) ('a' + whole % 3));
            case "int" -> Integer.valueOf((int) whole);
            case "long" -> Long.valueOf(whole);
            case "float" -> Float.valueOf((float) real);
            case "double" -> Double.valueOf(real);
            case "BigInteger" -> BigInteger.valueOf(whole);
            case "BigDecimal" -> BigDecimal.valueOf(whole, 1);
            case "List" -> new ArrayList<>(Arrays.asList((String[]) value(String[].class, random)));
            default -> TEXT[random.nextInt(TEXT.length)];
        };
    }

    /** Loads the fixtures anew, with one class replaced. */
    private static final class MutantLoader extends ClassLoader {
        private final Path originals;
        private final String mutated;
        private final Path mutant;

        MutantLoader(Path originals, String mutated, Path mutant) {
            this.originals = originals;
            this.mutated = mutated;
            this.mutant = mutant;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            final Path original = originals.resolve(name.replace('.', '/') + ".class");
            try {
                final byte[] bytes = Files.readAllBytes(name.equals(mutated) ? mutant : original);
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException cause) {
                throw new ClassNotFoundException(name, cause);
            }
        }
    }
}
