import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Tries to tell mutants from their original with random sequences of calls. It shares nothing with eqmut's runner.
 * It reads one JSON request a line, and answers each with one line, which is {@code {refused}} after an error.
 *
 * <ul>
 *   <li>{@code {original: {path: source...}}} compiles a program, in place of the last one.
 *   <li>{@code {mutant: {path: source}, class, assumes}} gives {@code {calls}}, the number made, and a
 *       {@code difference} if a test that keeps to the assumptions has seen one.
 * </ul>
 */
public final class Sequences {
    private static final int COUNT = 250;
    private static final long FUEL = 2_000;

    private Program original;
    /** What each sequence shows of the original, which most mutants of a class can share. */
    private final Map<Sequence.Rules, List<List<String>>> expected = new HashMap<>();

    public static void main(String[] unused) throws IOException {
        PrintStream answers = System.out;
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var sequences = new Sequences();
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            try {
                answers.println(Json.write(sequences.answer((Map<?, ?>) new Json(line).read())));
            } catch (RuntimeException e) {
                answers.println(Json.write(Map.of("refused", e.toString())));
            }
            answers.flush();
        }
    }

    private Map<String, Object> answer(Map<?, ?> request) {
        if (request.get("original") instanceof Map<?, ?> files) {
            original = Program.of(files);
            expected.clear();
            return Map.of();
        }
        Program mutant = original.with((Map<?, ?>) request.get("mutant"));
        List<String> trusted = ((List<?>) request.get("assumes")).stream()
                .map(String::valueOf).filter(sentence -> sentence.contains("overrides or mocks"))
                .map(sentence -> sentence.replaceAll(".*?(\\w+)\\(.*", "$1")).sorted().toList();
        return compare(mutant, new Sequence.Rules((String) request.get("class"), trusted));
    }

    private Map<String, Object> compare(Program mutant, Sequence.Rules rules) {
        List<List<String>> logs = expected.computeIfAbsent(rules, unused -> LongStream.range(0, COUNT)
                .mapToObj(seed -> new Sequence(original, rules, seed).run(FUEL)).toList());
        long calls = 0;
        for (int seed = 0; seed < COUNT; seed++) {
            List<String> ours = logs.get(seed);
            if (ours.contains(Sequence.ENDLESS)) {
                continue;
            }
            var sequence = new Sequence(mutant, rules, seed);
            // The step rule lets one side take a thousand times as long.
            List<String> theirs = sequence.run(1_000 * FUEL);
            calls += sequence.calls();
            if (!ours.equals(theirs)) {
                return Map.of("calls", calls, "difference", difference(ours, theirs));
            }
        }
        return Map.of("calls", calls);
    }

    private static String difference(List<String> ours, List<String> theirs) {
        List<String> lines = new ArrayList<>();
        int at = 0;
        for (; at < Math.min(ours.size(), theirs.size()) && ours.get(at).equals(theirs.get(at)); at++) {
            lines.add(ours.get(at));
        }
        lines.add("ORIGINAL: " + (at < ours.size() ? ours.get(at) : "nothing more"));
        lines.add("MUTANT: " + (at < theirs.size() ? theirs.get(at) : "nothing more"));
        return String.join("\n", lines);
    }
}
