package eqmut.runner.schema;

import eqmut.runner.probe.Selector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The text of one file with many mutants in it: a mutant schema, as Untch, Offutt and Harrold call it. Every line of
 * the original keeps its number.
 */
final class Schema {
    private static final String SELECTOR = Selector.class.getName();
    /** A text block needs its line ends, and these escapes could hide a quote, a comment or a line end. */
    private static final Pattern NEEDS_ITS_LAYOUT = Pattern.compile("\"\"\"|\\\\u+00(0[aAdD]|2[27aAfF]|5[cC])");

    private static final Pattern LITERAL_OR_LAYOUT = Pattern.compile(
            "(\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+')|(?:\\s++|//[^\\r\\n]*+|/\\*(?s:.*?)\\*/)++");

    /** One mutant's version of a hole, on one line. */
    record Version(int mutant, Hole hole, String text) {
        /** Null if the edit cannot be in a schema. */
        static Version of(int mutant, Edit edit, String text, List<Hole> holes) {
            Hole hole = holes.stream()
                    .filter(it -> it.contains(edit))
                    .min(Comparator.comparingInt(Hole::length))
                    .orElse(null);
            String changed = hole == null ? null : edit.apply(text, hole.start(), hole.end());
            if (hole == null || NEEDS_ITS_LAYOUT.matcher(changed).find()) {
                return null;
            }
            return new Version(
                    mutant,
                    hole,
                    LITERAL_OR_LAYOUT
                            .matcher(changed)
                            .replaceAll(
                                    found -> found.group(1) == null ? " " : Matcher.quoteReplacement(found.group())));
        }
    }

    private final String original;
    private final Map<Hole, List<Version>> versions =
            new TreeMap<>(Comparator.comparingInt(Hole::start).thenComparing(Hole::end, Comparator.reverseOrder()));
    private final List<Hole> holes;

    Schema(String original, List<Version> all) {
        this.original = original;
        all.forEach(version -> versions.computeIfAbsent(version.hole(), key -> new ArrayList<>())
                .add(version));
        holes = List.copyOf(versions.keySet());
    }

    int number(Hole hole) {
        return holes.indexOf(hole);
    }

    String text() {
        StringBuilder text = new StringBuilder();
        write(0, original.length(), 0, text);
        return text.toString();
    }

    /** Writes a range with the holes in it, of which {@code first} is the first. Gives the next hole. */
    private int write(int from, int to, int first, StringBuilder text) {
        int next = first;
        int written = from;
        while (next < holes.size() && holes.get(next).start() < to) {
            Hole hole = holes.get(next);
            List<Version> own = versions.get(hole);
            text.append(original, written, hole.start()).append(' ');
            text.append(hole.kind()
                    .opening(
                            SELECTOR + ".isAt(" + next + ")",
                            own.stream()
                                    .map(version -> SELECTOR + ".is(" + version.mutant() + ")")
                                    .toList(),
                            own.stream().map(Version::text).toList()));
            next = write(hole.start(), hole.end(), next + 1, text);
            text.append(hole.kind().closing);
            written = hole.end();
        }
        text.append(original, written, to);
        return next;
    }
}
