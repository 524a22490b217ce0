import java.io.File;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/**
 * Checks generated tests with javac and JUnit themselves, and with nothing of eqmut's.
 *
 * <p>The current folder has {@code original/} and {@code tests/} with sources, and {@code jobs.txt} with a line for
 * each mutant: its source file, a tab, and {@code class#method}. Libraries are on the class path. {@code answers.txt}
 * gets {@code fails-on-original class#method WHY} for each such test, and {@code kills N} for each job that does.
 */
public final class VerifyTests {
    private static final int ORDERS = 5;
    private static final String LIBRARIES = System.getProperty("java.class.path");

    private VerifyTests() {
    }

    public static void main(String[] arguments) throws Exception {
        PrintStream errors = System.err;
        if (!compile("classes", sources("original"), errors) || !compile("test-classes", sources("tests"), errors)) {
            System.exit(1);
        }
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        System.setErr(System.out);
        List<String> answers = new ArrayList<>();
        for (int order = 0; order < ORDERS; order++) {
            load("classes");
            List<? extends DiscoverySelector> all = sources("tests").stream()
                    .map(path -> path.replaceAll("^tests/|\\.java$", "").replace('/', '.'))
                    .map(DiscoverySelectors::selectClass).toList();
            for (TestExecutionSummary.Failure failure : run(all, order).getFailures()) {
                String test = failure.getTestIdentifier().getSource().map(Object::toString).orElse("")
                        .replaceAll(".*className = '(.*?)', methodName = '(.*?)'.*", "$1#$2");
                answers.add(("fails-on-original " + test + " " + failure.getException()).replaceAll("\\R", " "));
            }
        }
        List<String> jobs = Files.readAllLines(Path.of("jobs.txt"));
        for (int number = 0; number < jobs.size(); number++) {
            String[] job = jobs.get(number).split("\t");
            String classes = Path.of(job[0]).getParent().toString();
            if (compile(classes, List.of(job[0]), errors)) {
                load(classes);
                if (run(List.of(DiscoverySelectors.selectMethod(job[1])), 0).getTestsFailedCount() > 0) {
                    answers.add("kills " + number);
                }
            }
        }
        Files.write(Path.of("answers.txt"), answers);
        // The thread of a mutant that never ends would keep the JVM alive.
        System.exit(0);
    }

    private static List<String> sources(String folder) throws Exception {
        try (Stream<Path> files = Files.walk(Path.of(folder))) {
            return files.map(Path::toString).filter(name -> name.endsWith(".java")).sorted().toList();
        }
    }

    private static boolean compile(String output, List<String> sources, PrintStream errors) {
        List<String> options = new ArrayList<>(List.of("-nowarn", "-XDsuppressNotes", "-encoding", "UTF-8",
                "-d", output, "-cp", "classes" + File.pathSeparator + LIBRARIES));
        options.addAll(LIBRARIES.contains("lombok") ? List.of("-processorpath", LIBRARIES) : List.of("-proc:none"));
        options.addAll(sources);
        return ToolProvider.getSystemJavaCompiler().run(null, errors, errors, options.toArray(String[]::new)) == 0;
    }

    /** With assertions on, as under Maven. */
    private static void load(String first) throws Exception {
        List<URL> folders = new ArrayList<>();
        for (String folder : List.of(first, "classes", "test-classes")) {
            folders.add(Path.of(folder).toUri().toURL());
        }
        ClassLoader loader = new URLClassLoader(folders.toArray(URL[]::new), VerifyTests.class.getClassLoader());
        loader.setDefaultAssertionStatus(true);
        Thread.currentThread().setContextClassLoader(loader);
    }

    private static TestExecutionSummary run(List<? extends DiscoverySelector> selectors, int seed) {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create().execute(LauncherDiscoveryRequestBuilder.request().selectors(selectors)
                .configurationParameter("junit.jupiter.testclass.order.default",
                        "org.junit.jupiter.api.ClassOrderer$Random")
                .configurationParameter("junit.jupiter.testmethod.order.default",
                        "org.junit.jupiter.api.MethodOrderer$Random")
                .configurationParameter("junit.jupiter.execution.order.random.seed", Integer.toString(seed))
                .build(), listener);
        return listener.getSummary();
    }
}
