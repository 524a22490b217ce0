import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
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
    /** The step rule lets one side take a thousand times as long. */
    private static final long FUEL_OF_A_MUTANT = 1_000 * FUEL;

    private Program original;
    /** The digest of each sequence that ends on the original. Most mutants of a class can share them. */
    private final Map<Sequence.Rules, List<OptionalLong>> expected = new HashMap<>();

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
        List<OptionalLong> digests = expected.computeIfAbsent(rules, unused -> LongStream.range(0, COUNT)
                .mapToObj(seed -> digestOfOriginal(rules, seed)).toList());
        long calls = 0;
        for (int seed = 0; seed < COUNT; seed++) {
            if (digests.get(seed).isEmpty()) {
                continue;
            }
            var theirs = new Log(false);
            var sequence = new Sequence(mutant, rules, seed, theirs);
            sequence.run(FUEL_OF_A_MUTANT);
            calls += sequence.calls();
            if (theirs.digest() != digests.get(seed).getAsLong()) {
                String difference = difference(lines(original, rules, seed), lines(mutant, rules, seed));
                return Map.of("calls", calls, "difference", difference);
            }
        }
        return Map.of("calls", calls);
    }

    private OptionalLong digestOfOriginal(Sequence.Rules rules, long seed) {
        var log = new Log(false);
        boolean ends = new Sequence(original, rules, seed, log).run(FUEL);
        return ends ? OptionalLong.of(log.digest()) : OptionalLong.empty();
    }

    private static List<String> lines(Program side, Sequence.Rules rules, long seed) {
        var log = new Log(true);
        new Sequence(side, rules, seed, log).run(FUEL_OF_A_MUTANT);
        return log.lines();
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
