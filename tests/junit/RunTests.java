import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/**
 * Runs compiled tests against many versions of one source file, in one JVM. The arguments are the
 * tests' class folder and a list of jobs, one a line: a source file, a tab, and a test class or
 * class#method. Standard error gets a line for each job: passed or failed, the source, and any failures.
 */
public class RunTests {
    public static void main(String[] arguments) throws Exception {
        URL tests = Path.of(arguments[0]).toUri().toURL();
        for (String line : Files.readAllLines(Path.of(arguments[1]))) {
            String[] job = line.split("\t");
            Path classes = Path.of(job[0]).getParent();
            String[] options = {"-proc:none", "-encoding", "UTF-8", "-cp", ".", "-d", classes.toString(), job[0]};
            if (ToolProvider.getSystemJavaCompiler().run(null, null, null, options) != 0) {
                throw new IllegalStateException(job[0] + " does not compile");
            }
            Thread.currentThread().setContextClassLoader(
                    new URLClassLoader(new URL[] {classes.toUri().toURL(), tests}));
            TestExecutionSummary summary = run(job[1].contains("#")
                    ? DiscoverySelectors.selectMethod(job[1])
                    : DiscoverySelectors.selectClass(job[1]));
            if (summary.getTestsStartedCount() == 0) {
                throw new IllegalStateException("no test in " + job[1]);
            }
            StringBuilder answer = new StringBuilder(summary.getFailures().isEmpty() ? "passed " : "failed ");
            answer.append(line);
            summary.getFailures().forEach(failure -> answer.append(" | ")
                    .append(failure.getTestIdentifier().getDisplayName()).append(failure.getException()));
            System.err.println(answer.toString().replaceAll("\\R", " "));
        }
        // The thread of a mutant that never ends would keep the JVM alive.
        System.exit(0);
    }

    private static TestExecutionSummary run(DiscoverySelector selector) {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create().execute(
                LauncherDiscoveryRequestBuilder.request().selectors(selector).build(), listener);
        return listener.getSummary();
    }
}
