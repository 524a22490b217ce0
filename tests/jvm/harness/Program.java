import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** One side's classes, compiled in memory, with a test's subclass of each and what a test may use of them. */
final class Program extends ClassLoader {
    private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
    private static final JavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);
    private static final List<String> OPTIONS =
            List.of("-nowarn", "-proc:none", "-g:none", "-XDstringConcat=inline", "--limit-modules", "java.base");
    /** The program's way to its checker, whose own classes it cannot name. */
    private static final Map<String, String> LINK = Map.of("checker/Link.java", """
        package checker;
        public class Link {
            public static Runnable step = () -> { };
            public static java.util.function.BiFunction<String, Object[], java.util.function.Function<Class<?>, Object>>
                    override;
        }""");

    private final Map<String, byte[]> code;
    private final Map<Class<?>, List<Method>> methods = new HashMap<>();
    private final Map<Class<?>, List<Field>> fields = new HashMap<>();
    private final Map<Class<?>, List<Constructor<?>>> constructors = new HashMap<>();
    private Map<Field, Object> initialStatics;

    private Program(Map<String, byte[]> code) {
        this.code = code;
    }

    static Program of(Map<?, ?> files) {
        Program program = new Program(Map.of()).with(LINK).with(files);
        Map<String, String> subclasses = new HashMap<>();
        program.classes().filter(Subclass::canExtend).forEach(type -> subclasses.put(
                Subclass.name(type).replace('.', '/') + ".java", Subclass.source(type, program.methods(type))));
        return program.with(subclasses);
    }

    /** A fresh copy, in which these sources are added or replace others. */
    Program with(Map<?, ?> files) {
        Map<String, byte[]> made = new TreeMap<>(code);
        List<JavaFileObject> units = new ArrayList<>();
        files.forEach((path, text) -> units.add(new SimpleJavaFileObject(uri(path), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreErrors) {
                return text.toString().replace("/*step*/", "checker.Link.step.run();");
            }
        }));
        var errors = new StringWriter();
        if (!units.isEmpty() && !JAVAC.getTask(errors, new Memory(made), null, OPTIONS, null, units).call()) {
            throw new IllegalArgumentException(errors.toString());
        }
        return new Program(made);
    }

    /** Puts static fields back as they were at first, and has the program report to a new sequence. */
    void reset(Runnable step, BiFunction<String, Object[], ?> override) {
        try {
            if (initialStatics == null) {
                initialStatics = new HashMap<>();
                for (Field field : classes().flatMap(type -> Arrays.stream(type.getDeclaredFields())).toList()) {
                    if (Modifier.isStatic(field.getModifiers()) && !Modifier.isFinal(field.getModifiers())) {
                        field.setAccessible(true);
                        initialStatics.put(field, field.get(null));
                    }
                }
            }
            for (Map.Entry<Field, Object> initial : initialStatics.entrySet()) {
                initial.getKey().set(null, initial.getValue());
            }
            named("checker.Link").getField("step").set(null, step);
            named("checker.Link").getField("override").set(null, override);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    Class<?> named(String name) {
        try {
            return loadClass(name);
        } catch (ClassNotFoundException e) {
            throw new IllegalArgumentException(e);
        }
    }

    /** Those that make an object of this type or of a subtype, in the same order on both sides. */
    List<Constructor<?>> constructors(Class<?> wanted) {
        return constructors.computeIfAbsent(wanted, unused -> usable(classes()
                .filter(type -> wanted.isAssignableFrom(type) && !type.isAnonymousClass() && !type.isEnum())
                .filter(type -> !Modifier.isAbstract(type.getModifiers()))
                .flatMap(type -> Stream.<Constructor<?>>of(type.getDeclaredConstructors()))));
    }

    /** What a test can call on an object of this class. A closure has only the methods of its interface. */
    List<Method> methods(Class<?> type) {
        return methods.computeIfAbsent(type, unused -> usable(type.isAnonymousClass() || type.isSynthetic()
                ? Arrays.stream(type.getInterfaces()[0].getMethods())
                : Stream.concat(lineage(type).flatMap(it -> Arrays.stream(it.getDeclaredMethods())),
                        Arrays.stream(type.getMethods()).filter(Method::isDefault))));
    }

    List<Field> fields(Class<?> type) {
        return fields.computeIfAbsent(type, unused -> usable(lineage(type)
                .flatMap(it -> Arrays.stream(it.getDeclaredFields())).filter(field -> !field.isEnumConstant())));
    }

    boolean has(Class<?> type) {
        return type != null && type.getClassLoader() == this;
    }

    private Stream<Class<?>> lineage(Class<?> type) {
        return Stream.<Class<?>>iterate(type, this::has, Class::getSuperclass).filter(it -> !Subclass.isOne(it));
    }

    private Stream<Class<?>> classes() {
        return code.keySet().stream().filter(name -> !name.startsWith("checker.")).map(this::named);
    }

    private static <T extends AccessibleObject & Member> List<T> usable(Stream<T> members) {
        List<T> usable = members.filter(it -> !Modifier.isPrivate(it.getModifiers()) && !it.isSynthetic())
                .sorted(Comparator.comparing(Object::toString)).toList();
        usable.forEach(member -> member.setAccessible(true));
        return usable;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] bytes = code.get(name);
        if (bytes == null) {
            throw new ClassNotFoundException(name);
        }
        return defineClass(name, bytes, 0, bytes.length);
    }

    private static URI uri(Object path) {
        return URI.create("memory:///" + path);
    }

    /** Has javac read and write class files in a map. */
    private static final class Memory extends ForwardingJavaFileManager<JavaFileManager> {
        private final Map<String, byte[]> code;

        Memory(Map<String, byte[]> code) {
            super(FILES);
            this.code = code;
        }

        @Override
        public Iterable<JavaFileObject> list(Location at, String parent, Set<JavaFileObject.Kind> kinds, boolean deep)
                throws IOException {
            if (at != StandardLocation.CLASS_PATH) {
                return super.list(at, parent, kinds, deep);
            }
            return code.keySet().stream().filter(name -> name.startsWith(parent + "."))
                    .filter(name -> name.lastIndexOf('.') == parent.length())
                    .<JavaFileObject>map(ClassFile::new).toList();
        }

        @Override
        public String inferBinaryName(Location at, JavaFileObject file) {
            return file instanceof ClassFile own ? own.name : super.inferBinaryName(at, file);
        }

        @Override
        public JavaFileObject getJavaFileForOutput(Location at, String name, JavaFileObject.Kind kind, FileObject by) {
            return new ClassFile(name);
        }

        private final class ClassFile extends SimpleJavaFileObject {
            private final String name;

            ClassFile(String name) {
                super(uri(name.replace('.', '/') + ".class"), Kind.CLASS);
                this.name = name;
            }

            @Override
            public InputStream openInputStream() {
                return new ByteArrayInputStream(code.get(name));
            }

            @Override
            public OutputStream openOutputStream() {
                return new ByteArrayOutputStream() {
                    @Override
                    public void close() {
                        code.put(name, toByteArray());
                    }
                };
            }
        }
    }
}
