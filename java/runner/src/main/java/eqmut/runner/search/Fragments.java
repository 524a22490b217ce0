package eqmut.runner.search;

import eqmut.runner.run.Observer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds short pieces that one text has and another lacks, for texts that are long or partly chance. */
final class Fragments {
    private static final int MOST_OF_A_KIND = 2;
    private static final int LONGEST = 400;
    private static final int CONTEXT = 16;
    /** What a logger puts before its message. */
    private static final Pattern STAMP = Pattern.compile("^.{0,40}?\\d\\d:\\d\\d:\\d\\d\\S*( .*? [-:] )?");

    private static final Pattern STACK_TRACE =
            Pattern.compile("\t(at|\\.\\.\\.) .*|(Caused by: )?javax?\\.[\\w.]+(Exception|Error).*");
    /** Numbers are often chance, and so is what stands beside a mark. */
    private static final Pattern PHRASE = Pattern.compile("\\p{L}[\\p{L} '_-]{2,}\\p{L}");

    /** Its penalty says how unusual an assertion on it would be. */
    record Fragment(String text, boolean isInOriginal, int penalty) {}

    private Fragments() {}

    static List<Fragment> between(String original, String mutant) {
        List<Fragment> fragments = new ArrayList<>();
        if (!original.equals(mutant)) {
            collect(original, mutant, true, fragments);
            collect(mutant, original, false, fragments);
        }
        return fragments;
    }

    /** Whether all of a text can be asserted. */
    static boolean isPlain(String text) {
        return text.length() <= LONGEST
                && !Observer.showsIdentity(text)
                && text.lines()
                        .noneMatch(line -> STAMP.matcher(line).find()
                                || STACK_TRACE.matcher(line).matches());
    }

    private static void collect(String own, String other, boolean isOriginal, List<Fragment> fragments) {
        int base = isOriginal ? 1 : 3;
        List<String> lines = own.lines()
                .filter(line -> !other.contains(line))
                .filter(line -> !STACK_TRACE.matcher(line).matches() && !Observer.showsIdentity(line))
                .toList();
        List<Function<String, Stream<String>>> kinds = List.of(
                line -> Stream.of(line.strip()),
                line -> PHRASE.matcher(line).results().map(MatchResult::group));
        for (int kind = 0; kind < kinds.size(); kind++) {
            int penalty = base + kind;
            Function<String, Stream<String>> pieces = kinds.get(kind);
            // Whether a logger prints depends on its settings.
            lines.stream()
                    .flatMap(line -> pieces.apply(STAMP.matcher(line).replaceFirst(""))
                            .map(text -> new Fragment(
                                    text,
                                    isOriginal,
                                    penalty + (STAMP.matcher(line).find() ? 5 : 0))))
                    .filter(it -> it.text().length() <= LONGEST && !other.contains(it.text()))
                    .distinct()
                    .limit(MOST_OF_A_KIND)
                    .forEach(fragments::add);
        }
        // A line that is printed elsewhere too is told by what stands beside it.
        int same = 0;
        while (same < own.length() && same < other.length() && own.charAt(same) == other.charAt(same)) {
            same++;
        }
        int lineEnd = own.indexOf('\n', same) < 0 ? own.length() : own.indexOf('\n', same);
        for (int middle : new int[] {same, lineEnd}) {
            for (int reach : new int[] {CONTEXT, CONTEXT / 4}) {
                String window = own.substring(Math.max(0, middle - reach), Math.min(own.length(), middle + reach));
                if (lines.isEmpty()
                        && !other.contains(window)
                        && isPlain(window)
                        && !window.matches("(?s).*\\d:\\d.*")) {
                    fragments.add(new Fragment(window, isOriginal, base + 3));
                }
            }
        }
    }
}
