package eqmut.runner.write;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Ty;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.SourceVersion;

/** Names the types and variables of one test, and notes its imports. */
final class Names {
    /** JUnit's annotations, which the test's class imports. */
    private static final Set<String> TAKEN_TYPES = Set.of("Test", "Timeout", "Rule", "Before", "After");

    private final Catalog catalog;
    private final TestCode test;
    private final boolean isRaw;
    private final Map<String, String> imported = new HashMap<>();
    private final Set<String> variables = new HashSet<>(List.of("java", "javax", "org", "com"));

    /** With {@code isRaw}, no type gets its arguments. */
    Names(Catalog catalog, TestCode test, boolean isRaw) {
        this.catalog = catalog;
        this.test = test;
        this.isRaw = isRaw;
        variables.add(catalog.packageName.split("\\.")[0]);
    }

    String of(Class<?> type) {
        if (type.isArray() || type.isPrimitive()) {
            return type.isArray() ? of(type.getComponentType()) + "[]" : type.getName();
        }
        if (type.getDeclaringClass() != null) {
            return of(type.getDeclaringClass()) + "." + type.getSimpleName();
        }
        return of(type.getName());
    }

    /** For a class that is not nested. */
    String of(String name) {
        String simple = name.substring(name.lastIndexOf('.') + 1);
        String neighbour = catalog.packageName.isEmpty() ? simple : catalog.packageName + "." + simple;
        if (name.equals(neighbour)) {
            return simple;
        }
        if (TAKEN_TYPES.contains(simple)
                || catalog.has(neighbour)
                || !imported.computeIfAbsent(simple, key -> name).equals(name)) {
            return name;
        }
        if (!name.equals("java.lang." + simple)) {
            test.imports.add(name);
        }
        return simple;
    }

    String of(Ty type) {
        if (type.raw().isArray()) {
            return of(type.component()) + "[]";
        }
        String name = of(type.raw());
        return isRaw || type.arguments().isEmpty()
                ? name
                : name + type.arguments().stream().map(this::argument).collect(Collectors.joining(", ", "<", ">"));
    }

    private String argument(Ty type) {
        return type.equals(Ty.ANY)
                ? "?"
                : switch (type.variance()) {
                            case EXACT -> "";
                            case EXTENDS -> "? extends ";
                            case SUPER -> "? super ";
                        }
                        + of(type.raw().isPrimitive() ? Ty.of(Ty.boxed(type.raw())) : type);
    }

    /** After {@code new}. */
    String made(Class<?> type) {
        return of(type) + (isRaw || type.getTypeParameters().length == 0 ? "" : "<>");
    }

    /** {@code owner} is a qualified class. */
    String staticMember(String owner, String name) {
        test.staticImports.add(owner + "." + name);
        return name;
    }

    String variable(String wish) {
        String stem = SourceVersion.isName(wish) ? wish : "the" + capitalised(wish.replaceAll("\\W", ""));
        String name = stem;
        for (int number = 2; !variables.add(name); number++) {
            name = stem + number;
        }
        return name;
    }

    /** For a lambda's parameter, whose name is free again after the lambda. */
    void release(String variable) {
        variables.remove(variable);
    }

    /** {@code CSVFormat} gives {@code csvFormat}. */
    static String uncapitalised(String name) {
        int upper = 0;
        while (upper < name.length() && Character.isUpperCase(name.charAt(upper))) {
            upper++;
        }
        int count = upper <= 1 || upper == name.length() ? upper : upper - 1;
        return name.substring(0, count).toLowerCase(Locale.ROOT) + name.substring(count);
    }

    static String capitalised(String name) {
        return name.isEmpty() ? name : Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }
}
