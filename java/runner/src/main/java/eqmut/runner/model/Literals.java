package eqmut.runner.model;

import java.math.BigDecimal;
import java.math.BigInteger;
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
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;

/** The JDK's immutable values that a test can write down and compare with {@code equals}. */
public final class Literals {
    private static final Set<Class<?>> PARSED = Set.of(
            LocalTime.class,
            LocalDateTime.class,
            Instant.class,
            Duration.class,
            Period.class,
            YearMonth.class,
            ZonedDateTime.class,
            OffsetDateTime.class);
    private static final Set<Class<?>> OTHERS = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigDecimal.class,
            BigInteger.class,
            LocalDate.class,
            UUID.class);

    private Literals() {}

    public static boolean isLiteral(Object value) {
        return PARSED.contains(value.getClass())
                || OTHERS.contains(value.getClass())
                || value instanceof ZoneId
                || value instanceof Charset
                || value instanceof Locale locale
                        && Locale.forLanguageTag(locale.toLanguageTag()).equals(locale);
    }

    /** The static type of {@link #code}. */
    public static Class<?> type(Object value) {
        return value instanceof ZoneId
                ? ZoneId.class
                : value instanceof Charset ? Charset.class : Ty.unboxed(value.getClass());
    }

    /** An expression for the value, which is primitive for a box. */
    public static String code(Object value, Function<Class<?>, String> names) {
        if (value == null || value instanceof Boolean) {
            return String.valueOf(value);
        }
        if (value instanceof String text) {
            return quoted(text, '"');
        }
        if (value instanceof Character letter) {
            return quoted(letter.toString(), '\'');
        }
        if (value instanceof Class<?> type) {
            return names.apply(type) + ".class";
        }
        return type(value).isPrimitive() ? number((Number) value) : made(value, names.apply(type(value)));
    }

    private static String made(Object value, String type) {
        String text = quoted(value.toString(), '"');
        if (value instanceof LocalDate date) {
            return type + ".of(" + date.getYear() + ", " + date.getMonthValue() + ", " + date.getDayOfMonth() + ")";
        }
        if (value instanceof Duration duration && duration.getNano() == 0) {
            return type + ".ofSeconds(" + duration.getSeconds()
                    + (duration.abs().toDays() > 20_000 ? "L)" : ")");
        }
        if (value instanceof UUID id && id.getMostSignificantBits() == 0 && id.getLeastSignificantBits() >> 8 == 0) {
            return "new " + type + "(0, " + id.getLeastSignificantBits() + ")";
        }
        if (value instanceof Locale locale) {
            return type + (locale.equals(Locale.US) ? ".US" : ".forLanguageTag(\"" + locale.toLanguageTag() + "\")");
        }
        if (value instanceof Number) {
            return "new " + type + "(" + text + ")";
        }
        String factory = value instanceof UUID
                ? "fromString"
                : value instanceof ZoneId ? "of" : value instanceof Charset ? "forName" : "parse";
        return type + "." + factory + "(" + text + ")";
    }

    private static String number(Number value) {
        String box = value.getClass().getSimpleName();
        if (value instanceof Double || value instanceof Float) {
            double real = value.doubleValue();
            return Double.isNaN(real)
                    ? box + ".NaN"
                    : Double.isInfinite(real)
                            ? box + (real > 0 ? ".POSITIVE_INFINITY" : ".NEGATIVE_INFINITY")
                            : value + (value instanceof Float ? "f" : "");
        }
        if (value.equals(Integer.MAX_VALUE) || value.equals(Long.MAX_VALUE)) {
            return box + ".MAX_VALUE";
        }
        if (value.equals(Integer.MIN_VALUE) || value.equals(Long.MIN_VALUE)) {
            return box + ".MIN_VALUE";
        }
        return value instanceof Integer
                ? value.toString()
                : value instanceof Long ? value + "L" : "(" + type(value) + ") " + value;
    }

    private static String quoted(String text, char quote) {
        StringBuilder code = new StringBuilder().append(quote);
        for (char letter : text.toCharArray()) {
            int special = "\n\r\t\b\f\\".indexOf(letter);
            if (special >= 0 || letter == quote) {
                code.append('\\').append(special >= 0 ? "nrtbf\\".charAt(special) : quote);
            } else if (letter < ' ' || letter > '~') {
                code.append(String.format("\\u%04x", (int) letter));
            } else {
                code.append(letter);
            }
        }
        return code.append(quote).toString();
    }
}
