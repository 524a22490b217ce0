import static java.util.stream.Collectors.*;

import java.math.BigDecimal;
import java.time.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.function.*;
import java.util.stream.*;

/** Each operator here has operands whose types only class files and inference give. */
public class Streams extends ArrayList<Long> {
    record Order(String owner, int count, BigDecimal price) {}

    private final Map<String, List<Order>> byOwner = new HashMap<>();

    static int total(List<Integer> all) {
        return all.stream().mapToInt(x -> x).sum() + 1;
    }

    static long chained(List<Order> orders) {
        return orders.stream().map(o -> o.owner()).map(String::length).filter(n -> n + 1 > 3).count() + 1;
    }

    static Map<Integer, Long> grouped(Stream<Order> orders) {
        return orders.collect(groupingBy(o -> o.count() + 1, summingLong(o -> o.price().scale() + 2L)));
    }

    static void sorted(List<Order> orders) {
        orders.sort(Comparator.comparing(Order::owner).thenComparingInt(o -> o.count() + 1));
        Collections.sort(orders, (a, b) -> a.count() + b.count());
        Queue<Order> queue = new PriorityQueue<>((a, b) -> a.count() + b.count());
    }

    int counted(String owner) {
        byOwner.forEach((name, orders) -> System.out.println(name.length() + orders.size()));
        for (var entry : byOwner.entrySet()) {
            if (entry.getValue().get(0).count() + 1 > 2) return 0;
        }
        return byOwner.computeIfAbsent(owner, name -> new ArrayList<>(name.length() + 1)).size() + 1;
    }

    static int optional(Optional<String> text, Map<String, Integer> counts) {
        counts.merge("a", 1, (old, added) -> old + added);
        return text.map(s -> s.length()).orElse(0) + Stream.of(1, 2).reduce(0, (a, b) -> a + b);
    }

    static long later(LocalDate day) throws Exception {
        Function<Integer, IntUnaryOperator> adder = a -> b -> a + b;
        long days = CompletableFuture.supplyAsync(() -> day.toEpochDay()).thenApply(n -> n + 1).get() + 1;
        return days + Duration.ZERO.toMillis() + DayOfWeek.MONDAY.getValue() + Calendar.MONDAY;
    }

    long inherited() {
        return get(0) + size() + modCount;
    }

    static Iterator<Integer> counter(int[] values) {
        return new Iterator<>() {
            int at;
            public boolean hasNext() { return at + 1 <= values.length; }
            public Integer next() { return values[at++] + hashCode(); }
        };
    }

    static String text(StringBuilder builder, List<Character> letters, BitSet bits) {
        char separator = java.io.File.separatorChar;
        letters.add(separator);
        bits.set(letters.size() + 1, builder.capacity() + 2 > 3);
        return Integer.toString(letters.get(0) + 1);
    }
}
