package eqmut.runner.generate;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;

/** Treats literals as points on a line, so that the search can move them by an amount. */
public final class Numbers {
    private static final int LONGEST_TEXT = 300;
    private static final long FURTHEST_IN_TIME = 1_000_000;

    private Numbers() {}

    /** Null if the type is no number. */
    public static Object convert(Number value, Class<?> type) {
        boolean isWhole = value.doubleValue() == value.longValue();
        return switch (type.getSimpleName()) {
            case "Integer" -> value.intValue();
            case "Long" -> value.longValue();
            case "Short" -> value.shortValue();
            case "Byte" -> value.byteValue();
            case "Character" -> (char) value.intValue();
            case "Double" -> value.doubleValue();
            case "Float" -> value.floatValue();
            case "BigInteger" -> BigInteger.valueOf(value.longValue());
            case "BigDecimal" -> value instanceof BigDecimal
                    ? value
                    : isWhole || !Double.isFinite(value.doubleValue())
                            ? BigDecimal.valueOf(value.longValue())
                            : BigDecimal.valueOf(value.doubleValue());
            default -> null;
        };
    }

    /** A string moves by its length, unless it is a number's digits. Null if the value cannot move. */
    public static Object shift(Object value, double amount) {
        long whole = Math.round(amount);
        if (value instanceof BigDecimal number) {
            return number.add((BigDecimal) convert(amount, BigDecimal.class));
        }
        if (value instanceof Double || value instanceof Float) {
            return convert(((Number) value).doubleValue() + amount, value.getClass());
        }
        if (value instanceof Number || value instanceof Character) {
            long own = value instanceof Character letter ? letter : ((Number) value).longValue();
            return convert(own + whole, value.getClass());
        }
        if (value instanceof String text) {
            return shift(text, whole);
        }
        if (Math.abs(amount) > FURTHEST_IN_TIME) {
            return null;
        }
        if (value instanceof Temporal time && time.isSupported(ChronoUnit.DAYS)) {
            return time.plus(
                    whole,
                    time instanceof LocalDate
                            ? ChronoUnit.DAYS
                            : time instanceof Instant ? ChronoUnit.SECONDS : ChronoUnit.MINUTES);
        }
        return value instanceof Duration duration ? duration.plusSeconds(whole) : null;
    }

    private static String shift(String text, long amount) {
        if (text.matches("-?[1-9]\\d{0,17}|0")) {
            return Long.toString(Long.parseLong(text) + amount);
        }
        if (amount < -text.length() || amount > LONGEST_TEXT - text.length()) {
            return null;
        }
        int length = text.length() + (int) amount;
        return (text + "abcdefghijklmnopqrstuvwxyz".repeat(length / 26 + 1)).substring(0, length);
    }
}
