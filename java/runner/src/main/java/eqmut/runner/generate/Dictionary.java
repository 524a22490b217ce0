package eqmut.runner.generate;

import eqmut.runner.bytecode.MethodFacts;
import eqmut.runner.probe.Probe;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/** Makes literals: plain ones, the program's constants, and what the program was seen to look for. */
public final class Dictionary {
    private static final int MOST_WORDS = 300;
    private static final int LONGEST_WORD = 60;
    private static final List<String> PLAIN_TEXTS = List.of("a", "b", "c", "d", "ab", "abc", "A", "", "x", "foo");
    private static final List<String> ODD_TEXTS = List.of(
            " ",
            "a b",
            " a ",
            "a,b",
            "a,b\nc,d\n",
            "a\nb",
            "a\r\nb",
            "\n",
            "\"a\"",
            "a.b",
            "Hello World",
            "aa",
            "abab",
            "0",
            "1",
            "-1",
            "12",
            "1.5",
            "1e3",
            "0x1F",
            "true",
            "Y",
            "\u00e9",
            "\ud83d\ude00",
            "a@b.com",
            "2020-01-02",
            "yyyy-MM-dd",
            "%s",
            "{0}",
            "a=b",
            "a/b",
            "\t",
            "java.lang.String",
            "toString",
            "length");
    /** Two pairs with one first half, and their halves. */
    private static final List<Object> SURROGATES =
            List.of("\ud83d\ude00", "\ud83d\ude01", '\ud83d', '\ude00', '\ude01');
    /** Of methods without parameters that the common classes have. */
    private static final List<String> METHOD_NAMES = List.of("toString", "length", "size", "isEmpty", "hashCode");

    private static final List<Number> EDGES = List.of(
            Integer.MAX_VALUE, Integer.MIN_VALUE, Long.MAX_VALUE, Long.MIN_VALUE, 127, 128, 255, 256, 65_535, 1000);
    private static final List<Double> ODD_REALS = List.of(
            0.5, 1.5, -0.5, 0.1, 2.25, -0.0, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 1e10);

    /** Constants of one origin. */
    private static final class Words {
        final List<Number> numbers = new ArrayList<>();
        final List<String> texts = new ArrayList<>();
        final List<Character> letters = new ArrayList<>();
        final Set<Object> known = new HashSet<>();

        void add(Object word) {
            if (known.size() >= MOST_WORDS || !known.add(word)) {
                return;
            }
            if (word instanceof String text && text.length() <= LONGEST_WORD) {
                texts.add(text);
            } else if (word instanceof Character letter) {
                letters.add(letter);
            } else if (word instanceof Number number) {
                numbers.add(number);
                if (word instanceof Integer code && code >= '\b' && code <= Character.MAX_VALUE) {
                    letters.add((char) code.intValue());
                }
            }
        }
    }

    private final Dice dice;
    private final boolean usesReflection;
    private final Words close = new Words();
    private final Words seen = new Words();
    private final Words nearby = new Words();
    private final List<String> patterns = new ArrayList<>();
    private final Map<String, Supplier<String>> samplers = new HashMap<>();
    private final Map<Class<?>, Function<LocalDateTime, Object>> times;

    public Dictionary(Dice dice, Change change) {
        this.dice = dice;
        usesReflection = change.nearbyCode.stream()
                .flatMap(facts -> facts.calls.stream())
                .anyMatch(call ->
                        call.owner().equals("java/lang/Class") && call.name().contains("Method"));
        change.changedCode.forEach(facts -> facts.constants.forEach(close::add));
        if (change.changedCode.stream()
                .flatMap(facts -> facts.calls.stream())
                .anyMatch(
                        call -> call.name().contains("Surrogate") || call.name().contains("odePoint"))) {
            SURROGATES.forEach(close::add);
        }
        for (MethodFacts facts : change.nearbyCode) {
            facts.constants.forEach(nearby::add);
        }
        times = Map.of(
                LocalDateTime.class,
                time -> time,
                LocalDate.class,
                LocalDateTime::toLocalDate,
                LocalTime.class,
                LocalDateTime::toLocalTime,
                YearMonth.class,
                YearMonth::from,
                Instant.class,
                time -> time.toInstant(ZoneOffset.UTC),
                OffsetDateTime.class,
                time -> time.atOffset(ZoneOffset.UTC),
                ZonedDateTime.class,
                time -> time.atZone(ZoneOffset.UTC));
    }

    public void hint(List<Object> values) {
        values.forEach(close::add);
    }

    public void learn(Collection<Object> words) {
        for (Object word : words) {
            if (!(word instanceof Probe.Regex regex)) {
                seen.add(word);
            } else if (!patterns.contains(regex.text()) && patterns.size() < MOST_WORDS) {
                patterns.add(regex.text());
            }
        }
    }

    private <T> T word(Function<Words, List<T>> kind, T otherwise) {
        List<T> words = kind.apply(dice.chance(0.45) ? close : dice.chance(0.5) ? seen : nearby);
        words = words.isEmpty() ? kind.apply(nearby) : words;
        return words.isEmpty() ? otherwise : dice.pick(words);
    }

    /** A value of a box or of another literal type; null if it is neither. */
    Object next(Class<?> type, Draft draft) {
        if (type == Boolean.class) {
            return dice.chance(0.5);
        }
        if (dice.chance(0.3)) {
            List<Object> used = draft.literals(type);
            if (!used.isEmpty() && type != Class.class && type != Object.class) {
                return dice.pick(used);
            }
        }
        if (type == String.class) {
            return text(draft);
        }
        if (type == Character.class) {
            return letter(draft);
        }
        if (Number.class.isAssignableFrom(type)) {
            return number(type);
        }
        if (times.containsKey(type)) {
            int year = dice.chance(0.8) ? 2020 : dice.chance(0.5) ? 1990 : 2200;
            return times.get(type)
                    .apply(LocalDateTime.of(year, 1, 1, 0, 0)
                            .plusDays(dice.chance(0.5) ? dice.below(8) : dice.below(800))
                            .plusMinutes(dice.chance(0.5) ? 0 : 30L * dice.below(48)));
        }
        return other(type);
    }

    private Object other(Class<?> type) {
        if (type == Duration.class || type == Period.class) {
            int amount = (Integer) number(Integer.class);
            return type == Period.class ? Period.ofDays(amount) : Duration.ofSeconds(amount);
        }
        if (type == UUID.class) {
            return new UUID(0, dice.between(1, 3));
        }
        if (type == Locale.class) {
            return Locale.forLanguageTag(dice.pick(List.of("en-US", "en-US", "de-DE", "fr", "tr-TR", "ja-JP")));
        }
        if (type == Charset.class) {
            return Charset.forName(dice.pick(List.of("UTF-8", "ISO-8859-1", "UTF-16")));
        }
        return type == ZoneId.class ? ZoneId.of(dice.pick(List.of("UTC", "Europe/Paris", "America/New_York"))) : null;
    }

    private Object number(Class<?> type) {
        boolean isReal = type == Double.class || type == Float.class || type == BigDecimal.class;
        Number value;
        if (dice.chance(0.55)) {
            value = dice.chance(0.6) ? dice.between(0, 3) : dice.between(-2, 12);
        } else if (isReal && dice.chance(0.3)) {
            value = dice.pick(ODD_REALS);
        } else if (dice.chance(0.65)) {
            value = word(words -> words.numbers, 10);
            value = dice.chance(0.35) ? (Number) Numbers.shift(value, dice.chance(0.5) ? 1 : -1) : value;
        } else {
            value = dice.chance(0.3) ? dice.pick(EDGES) : dice.anyLong() >> dice.pick(List.of(0, 32, 48, 54, 56, 58));
        }
        Object converted = Numbers.convert(value, type);
        return converted instanceof BigDecimal exact && exact.scale() < 2 && dice.chance(0.3)
                ? exact.setScale(exact.scale() + 1)
                : converted;
    }

    private char letter(Draft draft) {
        List<Object> used = draft.literals(Character.class);
        if (!used.isEmpty() && dice.chance(0.35)) {
            return (Character) dice.pick(used);
        }
        if (dice.chance(0.2)) {
            List<Object> texts = draft.literals(String.class);
            String text = texts.isEmpty() ? "" : (String) dice.pick(texts);
            if (!text.isEmpty()) {
                return text.charAt(dice.below(text.length()));
            }
        }
        if (dice.chance(0.5)) {
            return (char) (word(words -> words.letters, 'z') + (dice.chance(0.85) ? 0 : dice.between(-1, 1)));
        }
        return dice.chance(0.8) ? "abcxA01 ,;#\"'\\\n\r\t-.".charAt(dice.below(19)) : (char) dice.between(0, 300);
    }

    private String text(Draft draft) {
        if (!patterns.isEmpty() && dice.chance(0.3)) {
            return samplers.computeIfAbsent(dice.pick(patterns), regex -> RegexSampler.of(regex, dice))
                    .get();
        }
        if (usesReflection && dice.chance(0.3)) {
            return dice.pick(METHOD_NAMES);
        }
        if (dice.chance(0.45)) {
            return dice.pick(PLAIN_TEXTS);
        }
        StringBuilder text = new StringBuilder(piece(draft));
        while (dice.chance(0.45) && text.length() < LONGEST_WORD) {
            text.append(piece(draft));
        }
        return text.toString();
    }

    private String piece(Draft draft) {
        return switch (dice.below(9)) {
            case 0, 1 -> word(words -> words.texts, "a");
            case 2, 3 -> String.valueOf(letter(draft));
            case 4, 5 -> dice.pick(ODD_TEXTS);
            case 6 -> number(dice.chance(0.85) ? Integer.class : Double.class).toString();
            default -> {
                List<Object> used = draft.literals(String.class);
                yield used.isEmpty() || dice.chance(0.4) ? dice.pick(PLAIN_TEXTS) : (String) dice.pick(used);
            }
        };
    }

    /** A value close to this one; null if it has none. */
    Object near(Object value, Draft draft) {
        if (value instanceof String text && text.length() < 4 * LONGEST_WORD) {
            int from = dice.chance(0.3) ? text.length() : dice.chance(0.2) ? 0 : dice.below(text.length() + 1);
            int to = Math.min(text.length(), from + dice.below(3));
            return switch (dice.below(6)) {
                case 0 -> text.substring(0, from) + text.substring(to);
                case 1 -> text.substring(0, from) + piece(draft) + text.substring(to);
                case 2 -> dice.chance(0.5) ? text.toUpperCase(Locale.ROOT) : text + text.substring(0, to);
                case 3 -> text.substring(0, from) + letter(draft) + text.substring(from);
                default -> text.substring(0, from) + piece(draft) + text.substring(from);
            };
        }
        int amount = dice.chance(0.6) ? 1 : dice.between(2, 16);
        return value instanceof Boolean truth ? !truth : Numbers.shift(value, dice.chance(0.5) ? amount : -amount);
    }
}
