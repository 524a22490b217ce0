package eqmut.runner.run;

import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Ty;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Compiles, once for a class, a subclass whose every method asks a function what to do. The
 * function gets the method's place in {@link Catalog#overridable}, and returns itself for "inherit".
 */
public final class Subclasses {
    /** The static field with the function of the object that is being constructed. */
    static final String NEXT = "eqmutNext";

    static final String OWN = "eqmutOwn";
    private static final String FUNCTION = "java.util.function.BiFunction<Integer, Object[], Object>";

    private final Project project;
    private final Catalog catalog;
    private final Map<Class<?>, Map<String, byte[]>> compiled = new HashMap<>();

    public Subclasses(Project project, Catalog catalog) {
        this.project = project;
        this.catalog = catalog;
    }

    Class<?> load(Class<?> base, Side side) throws ClassNotFoundException {
        String simple = "EqmutFake_" + base.getName().replaceAll("\\W", "_");
        // A class that cannot be extended gets no subclass, which then is not found.
        side.add(compiled.computeIfAbsent(
                base,
                key -> project.compileWhatCompiles(
                        List.of(new Source(simple + ".java", source(base, simple))), (path, problem) -> {})));
        return side.loadClass(catalog.packageName.isEmpty() ? simple : catalog.packageName + "." + simple);
    }

    private String source(Class<?> base, String simple) {
        List<String> members = new ArrayList<>(
                List.of("public static " + FUNCTION + " " + NEXT + ";", "public " + FUNCTION + " " + OWN + ";"));
        for (Constructor<?> constructor : constructors(catalog, base)) {
            List<Class<?>> types = List.of(constructor.getParameterTypes());
            members.add("public %s(%s) throws Throwable { super(%s); }"
                    .formatted(simple, parameters(types), arguments(types)));
        }
        Map<TypeVariable<?>, Ty> bindings = Ty.of(base).bindings();
        List<Method> methods = catalog.overridable(base);
        for (int at = 0; at < methods.size(); at++) {
            members.add(override(methods.get(at), at, bindings));
        }
        return (catalog.packageName.isEmpty() ? "" : "package " + catalog.packageName + ";\n")
                + "public class %s extends %s {\n%s\n}"
                        .formatted(simple, base.getCanonicalName(), String.join("\n", members));
    }

    /** Those that a subclass in the test can call. */
    public static List<Constructor<?>> constructors(Catalog catalog, Class<?> base) {
        return catalog.declared(base).stream()
                .filter(Constructor.class::isInstance)
                .<Constructor<?>>map(member -> (Constructor<?>) member)
                .filter(it -> catalog.canUse(it)
                        || Modifier.isProtected(it.getModifiers())
                                && List.of(it.getParameterTypes()).stream().allMatch(catalog::canName))
                .toList();
    }

    private static String override(Method method, int number, Map<TypeVariable<?>, Ty> bindings) {
        List<Class<?>> types = Catalog.parameterClasses(method, bindings);
        Class<?> result = Ty.of(method.getGenericReturnType(), it -> bindings.getOrDefault(it, Ty.of(Ty.erasure(it))))
                .raw();
        String returns = result == void.class ? "" : "return ";
        String inherit = Modifier.isAbstract(method.getModifiers())
                ? ""
                : "if (r == f) { %ssuper.%s(%s); %s }"
                        .formatted(returns, method.getName(), arguments(types), returns.isEmpty() ? "return;" : "");
        String thrown = List.of(method.getExceptionTypes()).stream()
                .map(Class::getCanonicalName)
                .collect(Collectors.joining(", "));
        return "public %s %s(%s) %s { %s f = %s != null ? %s : %s; Object r = f.apply(%d, new Object[] {%s}); %s %s }"
                .formatted(
                        result.getCanonicalName(),
                        method.getName(),
                        parameters(types),
                        thrown.isEmpty() ? "" : "throws " + thrown,
                        FUNCTION,
                        OWN,
                        OWN,
                        NEXT,
                        number,
                        arguments(types),
                        inherit,
                        returns.isEmpty() ? "" : "return (" + Ty.boxed(result).getCanonicalName() + ") r;");
    }

    private static String parameters(List<Class<?>> types) {
        return IntStream.range(0, types.size())
                .mapToObj(at -> types.get(at).getCanonicalName() + " a" + at)
                .collect(Collectors.joining(", "));
    }

    private static String arguments(List<Class<?>> types) {
        return IntStream.range(0, types.size()).mapToObj(at -> "a" + at).collect(Collectors.joining(", "));
    }
}
