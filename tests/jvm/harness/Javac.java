import java.io.*;
import java.net.URI;
import java.util.*;
import java.util.regex.Pattern;
import javax.tools.*;

/** Runs javac in memory, and loads what it made. */
class Javac extends ClassLoader {
    private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
    private static final JavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);
    private static final Pattern PUBLIC_CLASS = Pattern.compile("public (?:final )?class (\\w+)");
    // An endless loop that builds a string slows down with every step, so time runs out too.
    private static final String FUEL = """
        public class Fuel {
            public static long left;
            private static long seen, start;
            static void burn() {
                if (left != seen) start = System.nanoTime();
                if (left % 64 == 0 && System.nanoTime() - start > 10_000_000_000L) left = 0;
                if ((seen = --left) < 0) throw new Error();
            }
        }""";
    private final Map<String, ByteArrayOutputStream> classes = new HashMap<>();

    /** Gives the errors, if there are any. */
    String compile(List<?> sources) {
        var files = new ForwardingJavaFileManager<>(FILES) {
            @Override
            public JavaFileObject getJavaFileForOutput(Location at, String name, JavaFileObject.Kind kind, FileObject by) {
                return new SimpleJavaFileObject(URI.create("memory:///" + name), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return classes.computeIfAbsent(name, unused -> new ByteArrayOutputStream());
                    }
                };
            }
        };
        List<JavaFileObject> units = new ArrayList<>(List.of(source(FUEL)));
        for (Object text : sources) units.add(source((String) text));
        var errors = new StringWriter();
        var options = List.of("-nowarn", "-proc:none", "-g:none", "-XDstringConcat=inline");
        return JAVAC.getTask(errors, files, null, options, null, units).call() ? null : errors.toString();
    }

    private static JavaFileObject source(String text) {
        var name = PUBLIC_CLASS.matcher(text);
        URI uri = URI.create("memory:///" + (name.find() ? name.group(1) : "Unnamed") + ".java");
        return new SimpleJavaFileObject(uri, JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreErrors) {
                return text;
            }
        };
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (!classes.containsKey(name)) throw new ClassNotFoundException(name);
        byte[] code = classes.get(name).toByteArray();
        return defineClass(name, code, 0, code.length);
    }
}
