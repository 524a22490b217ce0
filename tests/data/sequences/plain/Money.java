package shop;

import java.math.BigDecimal;
import java.time.*;
import java.util.*;
import java.util.function.Consumer;

public class Money {
    public interface Rates { Optional<BigDecimal> of(String currency); }

    public record Entry(String name, int score) { }

    public enum Unit {
        SECOND, MINUTE, HOUR;

        public int seconds(int n) { return this == HOUR ? n «* ¦ / ¦ result» 3600 : this == MINUTE ? n * 60 : n; }
    }

    public static BigDecimal capped(BigDecimal fee, BigDecimal cap) {
        return fee.compareTo(cap) «> ¦ >= ¦ result» 0 ? cap : fee;
    }

    public static BigDecimal convert(Rates rates, BigDecimal amount, String currency) {
        return rates.of(currency).map(rate -> amount.«multiply ¦ add ¦ result»(rate)).orElse(amount);
    }

    public static int flagged(List<Integer> amounts) {
        int n = 0;
        for (int amount : amounts) if (amount * 3 - 17 «> ¦ >= ¦ result» 1_000_003) n++;
        return n;
    }

    public static boolean late(LocalDate due, LocalDate paid) {
        return paid.toEpochDay() - due.toEpochDay() «> ¦ >= ¦ result» 30;
    }

    public static List<String> ranking(List<Entry> entries) {
        return entries.stream().sorted(Comparator.comparingInt(Entry::score)«.thenComparing(Entry::name) ¦ ¦ result»)
                .map(Entry::name).toList();
    }

    public static <K> void announce(Map<K, Integer> totals, K key, Consumer<Integer> listener) {
        if (totals.containsKey(key) && listener != null) listener.accept(totals.get(key) «+ ¦ - ¦ calls» 1);
    }
}
