package eqmut.runner.generate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Makes strings that are likely to match a regular expression. What it does not know, it passes over. */
final class RegexSampler {
    private static final String ALPHABET = "abcxyzABCXYZ0123456789 _-.,:;@/+*#$%&!?=<>()[]{}'\"\\|\t\n\r";
    private static final int MOST_REPEATS = 40;
    private static final int LONGEST = 200;

    private final String regex;
    private final Dice dice;
    private int at;

    private RegexSampler(String regex, Dice dice) {
        this.regex = regex;
        this.dice = dice;
    }

    static Supplier<String> of(String regex, Dice dice) {
        try {
            return regex.length() > 5 * LONGEST ? () -> "" : new RegexSampler(regex, dice).alternatives();
        } catch (IndexOutOfBoundsException | NumberFormatException malformed) {
            return () -> "";
        }
    }

    private Supplier<String> alternatives() {
        List<List<Supplier<String>>> choices = new ArrayList<>(List.of(new ArrayList<>()));
        while (at < regex.length() && regex.charAt(at) != ')') {
            if (accept("|")) {
                choices.add(new ArrayList<>());
            } else {
                choices.get(choices.size() - 1).add(repeated(atom()));
            }
        }
        return () ->
                String.join("", dice.pick(choices).stream().map(Supplier::get).toList());
    }

    private Supplier<String> atom() {
        int start = at;
        char first = regex.charAt(at++);
        if (first == '(') {
            return group();
        }
        if (first == '[') {
            accept("^");
            accept("]");
            for (int depth = 1; depth > 0; ) {
                char next = regex.charAt(at++);
                at += next == '\\' ? 1 : 0;
                depth += next == '[' ? 1 : next == ']' ? -1 : 0;
            }
        } else if (first == '\\') {
            char kind = regex.charAt(at++);
            if (kind == 'Q') {
                int end = regex.indexOf("\\E", at) < 0 ? regex.length() : regex.indexOf("\\E", at);
                String quoted = regex.substring(at, end);
                at = Math.min(regex.length(), end + 2);
                return () -> quoted;
            }
            boolean hasName = "pPxN".indexOf(kind) >= 0 && accept("{");
            at = hasName ? Math.max(at, regex.indexOf('}', at) + 1) : at + (kind == 'u' ? 4 : kind == 'x' ? 2 : 0);
        }
        return oneOf(regex.substring(start, at));
    }

    private Supplier<String> group() {
        boolean looksAround = accept("?=") || accept("?!") || accept("?<=") || accept("?<!");
        if (!looksAround && accept("?")) {
            while (regex.charAt(at) != ')' && !accept(":") && !accept(">")) {
                at++;
            }
        }
        Supplier<String> inside = alternatives();
        accept(")");
        return looksAround ? () -> "" : inside;
    }

    /** The JDK's own matcher says which characters an atom stands for. */
    private Supplier<String> oneOf(String atom) {
        try {
            Pattern pattern = Pattern.compile(atom);
            List<String> matching = (ALPHABET + atom)
                    .chars()
                    .mapToObj(Character::toString)
                    .filter(letter -> pattern.matcher(letter).matches())
                    .toList();
            return () -> matching.isEmpty() ? "" : dice.pick(matching);
        } catch (PatternSyntaxException unknown) {
            return () -> "";
        }
    }

    private Supplier<String> repeated(Supplier<String> atom) {
        int least;
        int most;
        if (accept("{")) {
            String[] bounds = regex.substring(at, regex.indexOf('}', at)).split(",", -1);
            at = regex.indexOf('}', at) + 1;
            least = Math.min(MOST_REPEATS, Integer.parseUnsignedInt(bounds[0]));
            most = bounds.length == 1 ? least : bounds[1].isEmpty() ? least + 2 : Integer.parseInt(bounds[1]);
        } else if (accept("+") || accept("*") || accept("?")) {
            least = regex.charAt(at - 1) == '+' ? 1 : 0;
            most = regex.charAt(at - 1) == '?' ? 1 : 3;
        } else {
            return atom;
        }
        if (!accept("?")) {
            accept("+");
        }
        return () -> {
            StringBuilder text = new StringBuilder();
            int count = dice.between(least, Math.max(least, Math.min(most, MOST_REPEATS)));
            for (; count > 0 && text.length() < LONGEST; count--) {
                text.append(atom.get());
            }
            return text.toString();
        };
    }

    private boolean accept(String text) {
        boolean isThere = regex.startsWith(text, at);
        at += isThere ? text.length() : 0;
        return isThere;
    }
}
