import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The source of a test's subclass. Each of its methods asks the sequence whether it is overridden. */
final class Subclass {
    private static final String SUFFIX = "OfTest";

    private Subclass() {
    }

    static boolean canExtend(Class<?> type) {
        return type.getEnclosingClass() == null && !type.isInterface() && !Modifier.isFinal(type.getModifiers())
                && !Throwable.class.isAssignableFrom(type);
    }

    static boolean isOne(Class<?> type) {
        return type.getName().endsWith(SUFFIX);
    }

    static String name(Class<?> parent) {
        return parent.getName() + SUFFIX;
    }

    static String source(Class<?> parent, List<Method> methods) {
        String name = parent.getSimpleName() + SUFFIX;
        var text = new StringBuilder("package %s; public class %s extends %s {\n"
                .formatted(parent.getPackageName(), name, parent.getName()));
        for (Constructor<?> constructor : parent.getDeclaredConstructors()) {
            if (!Modifier.isPrivate(constructor.getModifiers())) {
                text.append("%s(%s) { super(%s); }\n".formatted(name, parameters(constructor), arguments(constructor)));
            }
        }
        Set<String> signatures = new HashSet<>();
        for (Method method : methods) {
            if (canOverride(parent, method)
                    && signatures.add(method.getName() + Arrays.toString(method.getParameterTypes()))) {
                text.append(override(method));
            }
        }
        return text + "}";
    }

    private static boolean canOverride(Class<?> parent, Method method) {
        boolean isInherited = (method.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
                || method.getDeclaringClass().getPackageName().equals(parent.getPackageName());
        return isInherited && (method.getModifiers() & (Modifier.FINAL | Modifier.STATIC)) == 0;
    }

    private static String override(Method method) {
        String type = method.getReturnType().getCanonicalName();
        boolean isVoid = method.getReturnType() == void.class;
        return """
            public %1$s %2$s(%3$s) {
                var own = checker.Link.override.apply("%2$s", new Object[] {%4$s});
                if (own == null) %5$s super.%2$s(%4$s); else %6$s own.apply(%1$s.class);
            }
            """.formatted(type, method.getName(), parameters(method), arguments(method),
                isVoid ? "" : "return", isVoid ? "" : "return (" + type + ")");
    }

    private static String parameters(Executable member) {
        Class<?>[] types = member.getParameterTypes();
        return IntStream.range(0, types.length).mapToObj(at -> types[at].getCanonicalName() + " p" + at)
                .collect(Collectors.joining(", "));
    }

    private static String arguments(Executable member) {
        return IntStream.range(0, member.getParameterCount()).mapToObj(at -> "p" + at)
                .collect(Collectors.joining(", "));
    }
}
