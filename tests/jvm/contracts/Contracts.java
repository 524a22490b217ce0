import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Checks the claims of eqmut's table of contracts against this JVM, and prints a line for each that fails.
 * The argument is a file with a claim on each line, whose parts are separated by tabs:
 *
 * <pre>
 * class      NAME  MODIFIERS  SUPERTYPES  ("..." if it has more)
 * inherited  CLASS NAMES
 * made       CLASS
 * overloads  CLASS NAME  ARITY  PARAMETER-LISTS
 * method     CLASS NAME  DESCRIPTOR  static|instance  EFFECT  THROWS  RESULT  CAPACITY-OR-LOCALE
 * </pre>
 */
public final class Contracts {
    private Contracts() {
    }

    public static void main(String[] arguments) throws Exception {
        for (String line : new LinkedHashSet<>(Files.readAllLines(Path.of(arguments[0])))) {
            String[] parts = line.split("\t", -1);
            try {
                Class<?> owner = Class.forName(parts[1]);
                switch (parts[0]) {
                    case "class" -> checkClass(owner, words(parts[2]), words(parts[3]), parts[4].isEmpty());
                    case "inherited" -> checkInherited(owner, words(parts[2]));
                    case "made" -> owner.getConstructor().newInstance();
                    case "overloads" -> checkOverloads(owner, parts[2], Integer.parseInt(parts[3]), words(parts[4]));
                    default -> new Row(owner, parts).check();
                }
            } catch (AssertionError | ReflectiveOperationException objection) {
                System.out.println(line.replace('\t', ' ') + ": " + objection.toString().replaceAll("\\R", " "));
            }
        }
    }

    static List<String> words(String text) {
        return text.isBlank() ? List.of() : List.of(text.trim().split(" +"));
    }

    static void require(boolean holds, String objection) {
        if (!holds) {
            throw new AssertionError(objection);
        }
    }

    /** As in a descriptor: {@code (II)}. */
    static String parameters(Executable code) {
        return "(" + String.join("", Arrays.stream(code.getParameterTypes()).map(Class::descriptorString).toList())
                + ")";
    }

    /** The public constructors, or the public methods of a name that source code can call. */
    static List<Executable> named(Class<?> owner, String name) {
        if (name.equals("<init>")) {
            return List.of(owner.getConstructors());
        }
        List<Executable> all = new ArrayList<>();
        Arrays.stream(owner.getMethods()).filter(method -> method.getName().equals(name)).forEach(all::add);
        return all;
    }

    private static void checkClass(Class<?> type, List<String> modifiers, List<String> supertypes, boolean isWhole)
            throws ClassNotFoundException {
        require(!modifiers.contains("final") || Modifier.isFinal(type.getModifiers()), "it is not final");
        require(modifiers.contains("interface") == type.isInterface(), "it is of another kind");
        require(modifiers.contains("abstract") == Modifier.isAbstract(type.getModifiers()), "abstract or not");
        Set<Class<?>> listed = new LinkedHashSet<>();
        for (String name : supertypes) {
            Class<?> supertype = Class.forName(name);
            require(supertype.isAssignableFrom(type), "it is no " + name);
            listed.add(supertype);
        }
        for (Class<?> supertype : isWhole ? publicParents(type) : List.<Class<?>>of()) {
            require(listed.stream().anyMatch(supertype::isAssignableFrom), "it is also a " + supertype);
        }
    }

    private static List<Class<?>> publicParents(Class<?> type) {
        List<Class<?>> parents = new ArrayList<>(List.of(type.getInterfaces()));
        Class<?> superclass = type.getSuperclass();
        if (superclass != null) {
            parents.addAll(Modifier.isPublic(superclass.getModifiers())
                    ? List.of(superclass) : publicParents(superclass));
        }
        return parents;
    }

    private static void checkInherited(Class<?> owner, List<String> names) {
        for (Method method : owner.getMethods()) {
            boolean hasNoCode = (method.getModifiers() & (Modifier.ABSTRACT | Modifier.STATIC)) != 0;
            require(hasNoCode || names.contains(method.getName()) || !named(Object.class, method.getName()).isEmpty(),
                    "it also has " + method.getName());
        }
    }

    private static void checkOverloads(Class<?> owner, String name, int arity, List<String> listed) {
        for (Executable code : named(owner, name)) {
            boolean isRival = !code.isSynthetic() && (code.getParameterCount() == arity || code.isVarArgs());
            require(!isRival || listed.contains(parameters(code)), "it also has " + parameters(code));
        }
    }
}
