package eqmut.pit;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.pitest.mutationtest.DetectionStatus;
import org.pitest.mutationtest.ListenerArguments;
import org.pitest.mutationtest.MutationResult;
import org.pitest.mutationtest.config.ReportOptions;
import org.pitest.mutationtest.engine.MutationDetails;
import org.pitest.mutationtest.engine.MutationIdentifier;

/** One run of {@code eqmut triage} on the results of one run of PIT. */
final class Triage {
    /** The exit status of {@code --fail-on}, after which the results are whole. */
    private static final int FAIL_ON = 1;

    private final ListenerArguments pit;
    private final Properties settings;

    Triage(ListenerArguments pit, Properties settings) {
        this.pit = pit;
        this.settings = settings;
    }

    /** The mutants that no test can kill. eqmut's reports and tests go into PIT's folder {@code eqmut}. */
    Set<MutationIdentifier> proved(List<MutationResult> results) throws IOException, InterruptedException {
        // On a PIT that lacks this status, this line fails before the work is done.
        final String equivalent = DetectionStatus.EQUIVALENT.name();
        final Path out = Path.of(pit.data().getReportDir(), "eqmut");
        final Path answer = out.resolve("mutations.xml");
        final Path question = Files.createTempFile("eqmut", ".xml");
        try {
            MutationsXml.write(results, question);
            // An earlier run's answer must not pass for this one's.
            Files.deleteIfExists(answer);
            run(command(question, out, results));
        } finally {
            Files.deleteIfExists(question);
        }
        final List<String> statuses = MutationsXml.statuses(answer);
        if (statuses.size() != results.size()) {
            throw new IOException(answer + " has " + statuses.size() + " of " + results.size() + " mutants");
        }
        final Set<MutationIdentifier> proved = new HashSet<>();
        for (int at = 0; at < results.size(); at++) {
            if (equivalent.equals(statuses.get(at))) {
                proved.add(results.get(at).getDetails().getId());
            }
        }
        return proved;
    }

    private List<String> command(Path report, Path out, List<MutationResult> results) throws IOException {
        final ReportOptions options = pit.data();
        final List<String> command = new ArrayList<>(List.of(program(), "triage", report.toString(), "--out=" + out));
        // PIT's source folders include those of the tests.
        for (Path root : options.getSourcePaths()) {
            if (results.stream().anyMatch(result -> Files.isRegularFile(source(root, result.getDetails())))) {
                command.add("--source=" + root);
            }
        }
        for (String entry : options.getClassPathElements()) {
            if (new File(entry).exists()) {
                command.add("--classpath=" + entry);
            }
        }
        final List<String> given = setting("eqmut.args").map(it -> List.of(it.split("\\s+"))).orElse(List.of());
        // Without a setting this is the platform's, and eqmut reads UTF-8 anyway.
        final Charset encoding = options.getInputEncoding();
        final boolean isPlain = List.of(StandardCharsets.UTF_8, StandardCharsets.US_ASCII).contains(encoding);
        if (!isPlain && given.stream().noneMatch(word -> word.startsWith("--encoding"))) {
            command.add("--encoding=" + encoding.name());
        }
        command.addAll(given);
        return command;
    }

    private static Path source(Path root, MutationDetails mutant) {
        return root.resolve(mutant.getClassName().asInternalName()).resolveSibling(mutant.getFilename());
    }

    /** A system property, or else an entry of {@code pluginConfiguration}. */
    private Optional<String> setting(String name) {
        final String value = System.getProperty(name, settings == null ? null : settings.getProperty(name));
        return Optional.ofNullable(value).map(String::strip).filter(text -> !text.isEmpty());
    }

    /** The named one, or the one on PATH, or the one that was built with this plugin. */
    private String program() throws IOException {
        final Optional<String> found = setting("eqmut.program").or(() ->
                Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                        .map(folder -> Path.of(folder, "eqmut"))
                        .filter(path -> path.isAbsolute() && Files.isRegularFile(path) && Files.isExecutable(path))
                        .findFirst().map(Path::toString));
        if (found.isPresent()) {
            return found.get();
        }
        try (InputStream built = Triage.class.getResourceAsStream("built.txt")) {
            return new String(built.readAllBytes(), StandardCharsets.UTF_8).strip();
        }
    }

    private static void run(List<String> command) throws IOException, InterruptedException {
        final Process process;
        try {
            process = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException cause) {
            throw new IOException(cause.getMessage() + "; put eqmut on PATH, or name it with -Deqmut.program", cause);
        }
        try (BufferedReader output =
                new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8))) {
            process.getOutputStream().close();
            output.lines().forEach(line -> System.out.println("eqmut> " + line));
            if (process.waitFor() > FAIL_ON) {
                throw new IOException("it ended with status " + process.exitValue());
            }
        } finally {
            process.destroy();
        }
    }
}
