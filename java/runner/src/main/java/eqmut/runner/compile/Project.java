package eqmut.runner.compile;

import eqmut.runner.bytecode.Instrumenter;
import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.compile.Compiler.Problem;
import eqmut.runner.probe.Asserts;
import eqmut.runner.probe.Selector;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The original program, compiled and instrumented. Files that do not compile are left out. */
public final class Project {
    /** Says why something could not be compiled. */
    public static final class NotCompiled extends Exception {
        private static final long serialVersionUID = 1L;

        NotCompiled(String reason) {
            super(reason);
        }
    }

    public final Library library;
    public final Instrumenter instrumenter = new Instrumenter();
    /** Those of the sources and of the class path's folders, by binary name. */
    public final Map<String, Instrumented> classes = new TreeMap<>();
    /** The first error of each file that is left out. */
    public final Map<String, Problem> leftOut = new LinkedHashMap<>();

    private final Compiler compiler;
    private final Map<String, Source> sources = new LinkedHashMap<>();
    private final Map<String, byte[]> plain = new TreeMap<>();
    /** What javac takes from memory. */
    private final Map<String, byte[]> compiled = new TreeMap<>();

    private final Map<String, List<String>> classesByPath = new HashMap<>();
    private final Map<Compiler.Constant, Object> constants = new HashMap<>();

    public Project(List<Source> given, List<Path> classPath) throws IOException {
        library = Library.of(classPath);
        compiler = new Compiler(classPath, library.has("lombok.Data"));
        given.stream()
                .filter(source -> !source.path().endsWith("-info.java"))
                .forEach(source -> sources.put(source.path(), source));
        for (Path entry : classPath) {
            readFolder(entry);
        }
        Compiler.Output output = compileLeavingOut(sources.values(), leftOut::put);
        sources.keySet().removeAll(leftOut.keySet());
        plain.putAll(output.classes());
        output.pathsByClass().forEach((name, path) -> classesByPath
                .computeIfAbsent(path, key -> new ArrayList<>())
                .add(name));
        constants.putAll(output.constants());
        compiled.putAll(plain);
        giveOwnClasses();
        plain.forEach((name, bytes) -> classes.put(name, instrument(bytes, Map.of())));
    }

    /** They share packages with the sources, or extend their classes, so one loader must have both. */
    private void readFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return;
        }
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".class")).toList()) {
                String name = folder.relativize(file)
                        .toString()
                        .replaceFirst("\\.class$", "")
                        .replace('/', '.');
                if (!name.contains("-") && !plain.containsKey(name)) {
                    plain.put(name, Files.readAllBytes(file));
                }
            }
        }
    }

    /** Leaving a file out may break those that use it, so this goes on until none fails. */
    private Compiler.Output compileLeavingOut(Collection<Source> all, BiConsumer<String, Problem> onLeftOut) {
        Map<String, Source> left = new LinkedHashMap<>();
        all.forEach(source -> left.put(source.path(), source));
        while (!left.isEmpty()) {
            Compiler.Output output = compiler.compile(List.copyOf(left.values()), compiled);
            if (output.problems().isEmpty()) {
                return output;
            }
            int before = left.size();
            for (Problem problem : output.problems()) {
                if (left.remove(problem.path()) != null) {
                    onLeftOut.accept(problem.path(), problem);
                }
            }
            if (left.size() == before) {
                left.keySet()
                        .forEach(
                                path -> onLeftOut.accept(path, output.problems().get(0)));
                left.clear();
            }
        }
        return new Compiler.Output(Map.of(), Map.of(), Map.of(), List.of());
    }

    /** javac does not see this module, so it is given the class files that generated code uses. */
    private void giveOwnClasses() throws IOException {
        for (Class<?> type : List.of(Asserts.class, Asserts.Action.class, Selector.class)) {
            try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
                compiled.put(type.getName(), in.readAllBytes());
            }
        }
    }

    public Source source(String path) {
        return sources.get(path);
    }

    public Compiler.Parsed parse(Source source) {
        return compiler.parse(source);
    }

    /** The binary names of the classes that a file declares. */
    public List<String> classesOf(String path) {
        return classesByPath.getOrDefault(path, List.of());
    }

    /** The classes that a file's new text replaces. */
    public Map<String, Instrumented> mutant(Source changed) throws NotCompiled {
        Compiler.Output output = compiler.compile(List.of(changed), compiled);
        List<Source> users = new ArrayList<>(List.of(changed));
        // javac copies a constant into its users, and from there into further constants.
        for (int known = 0; output.problems().isEmpty() && known < users.size(); ) {
            known = users.size();
            output.constants().forEach((constant, value) -> {
                if (!value.equals(constants.get(constant))) {
                    addUsers(constant, users);
                }
            });
            output = known < users.size() ? compiler.compile(users, compiled) : output;
        }
        if (!output.problems().isEmpty()) {
            throw new NotCompiled(
                    "javac rejects the mutant: " + output.problems().get(0));
        }
        Map<String, byte[]> replaced = output.classes();
        Map<String, Instrumented> mutant = new TreeMap<>();
        replaced.forEach((name, bytes) -> mutant.put(name, instrument(bytes, replaced)));
        return mutant;
    }

    private void addUsers(Compiler.Constant constant, List<Source> users) {
        Pattern name = Pattern.compile("\\b" + Pattern.quote(constant.name()) + "\\b");
        for (Source source : sources.values()) {
            if (users.stream().noneMatch(user -> user.path().equals(source.path()))
                    && name.matcher(source.text()).find()) {
                users.add(source);
            }
        }
    }

    /** Compiles code that uses the original, such as tests. {@code onLeftOut} is told of each file that fails. */
    public Map<String, byte[]> compileWhatCompiles(List<Source> users, BiConsumer<String, Problem> onLeftOut) {
        return compileLeavingOut(users, onLeftOut).classes();
    }

    private Instrumented instrument(byte[] bytes, Map<String, byte[]> replaced) {
        return instrumenter.program(bytes, name -> {
            byte[] own = replaced.getOrDefault(name.replace('/', '.'), plain.get(name.replace('/', '.')));
            return own != null ? own : library.classFile(name);
        });
    }
}
