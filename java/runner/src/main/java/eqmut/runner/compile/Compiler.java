package eqmut.runner.compile;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** javac, inside this process and in memory. */
public final class Compiler {
    private static final List<String> OPTIONS = List.of(
            "-g:source,lines",
            "-parameters",
            "-nowarn",
            "-Xlint:none",
            "-implicit:none",
            "-Xmaxerrs",
            "100000",
            // The default form of concatenation takes milliseconds to link, in every class loader.
            "-XDstringConcat=inline");
    private static final String LOMBOK = "lombok.launch.AnnotationProcessorHider$AnnotationProcessor";

    /** One of javac's errors. The path is null if it is about no file. */
    public record Problem(String path, long line, String message) {
        @Override
        public String toString() {
            return path == null ? message : path + ":" + line + ": " + message;
        }
    }

    /** A constant that other classes may have copied, by the simple names of its class and field. */
    public record Constant(String owner, String name) {}

    /** Classes are keyed by their binary names. */
    public record Output(
            Map<String, byte[]> classes,
            Map<String, String> pathsByClass,
            Map<Constant, Object> constants,
            List<Problem> problems) {}

    /** A file's tree, and where each node is in its text. */
    public record Parsed(CompilationUnitTree tree, SourcePositions positions) {
        public int start(Tree node) {
            return (int) positions.getStartPosition(tree, node);
        }

        /** Negative for a node that javac has made up. */
        public int end(Tree node) {
            return (int) positions.getEndPosition(tree, node);
        }
    }

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager disk = javac.getStandardFileManager(null, Locale.ROOT, null);
    private final boolean hasLombok;

    public Compiler(List<Path> classPath, boolean hasLombok) throws IOException {
        this.hasLombok = hasLombok;
        List<Path> generated = List.of(Files.createDirectories(Path.of("generated")));
        disk.setLocationFromPaths(StandardLocation.CLASS_PATH, classPath);
        disk.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of());
        disk.setLocationFromPaths(StandardLocation.SOURCE_OUTPUT, generated);
        disk.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, generated);
    }

    /** Lombok changes the classes themselves, so it is run. Other processors' classes are on the class path. */
    public Output compile(List<Source> sources, Map<String, byte[]> given) {
        List<String> options = new ArrayList<>(OPTIONS);
        boolean usesLombok =
                hasLombok && sources.stream().anyMatch(source -> source.text().contains("lombok."));
        options.addAll(usesLombok ? List.of("-processor", LOMBOK) : List.of("-proc:none"));
        MemoryFiles files = new MemoryFiles(disk, given);
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        Map<Constant, Object> constants = new HashMap<>();
        List<Problem> problems = new ArrayList<>();
        try {
            JavacTask task = (JavacTask) javac.getTask(Writer.nullWriter(), files, diagnostics, options, null, sources);
            task.addTaskListener(new TaskListener() {
                @Override
                public void finished(TaskEvent event) {
                    if (event.getKind() == TaskEvent.Kind.ANALYZE && event.getTypeElement() != null) {
                        collectConstants(event.getTypeElement(), constants);
                    }
                }
            });
            if (!task.call() && diagnostics.getDiagnostics().isEmpty()) {
                problems.add(new Problem(null, 0, "javac failed"));
            }
        } catch (RuntimeException crash) {
            problems.add(new Problem(null, 0, "javac failed: " + crash));
        }
        for (Diagnostic<? extends JavaFileObject> found : diagnostics.getDiagnostics()) {
            if (found.getKind() == Diagnostic.Kind.ERROR) {
                String path = found.getSource() instanceof Source source ? source.path() : null;
                String message = found.getMessage(Locale.ROOT)
                        .replaceAll("\\s*\\n\\s*", "; ")
                        .replaceAll(" +", " ");
                problems.add(new Problem(path, found.getLineNumber(), message));
            }
        }
        return new Output(files.written, files.pathsByClass, constants, problems);
    }

    /** The file must be one that compiles. */
    Parsed parse(Source source) {
        JavacTask task = (JavacTask)
                javac.getTask(Writer.nullWriter(), disk, null, List.of("-proc:none"), null, List.of(source));
        try {
            return new Parsed(
                    task.parse().iterator().next(), Trees.instance(task).getSourcePositions());
        } catch (IOException isInMemory) {
            throw new UncheckedIOException(isInMemory);
        }
    }

    private static void collectConstants(Element type, Map<Constant, Object> constants) {
        for (Element member : type.getEnclosedElements()) {
            if (member instanceof VariableElement field
                    && field.getConstantValue() != null
                    && !field.getModifiers().contains(Modifier.PRIVATE)) {
                constants.put(new Constant(type.toString(), field.toString()), field.getConstantValue());
            } else if (member.getKind().isClass() || member.getKind().isInterface()) {
                collectConstants(member, constants);
            }
        }
    }
}
