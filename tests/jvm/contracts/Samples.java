import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.CharBuffer;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.Period;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;

/** Makes operands: ordinary values, and those at the edges. */
final class Samples {
    private final Random random;
    private final boolean keepsIntsSmall;
    private final Map<Class<?>, Supplier<Object>> makers = new LinkedHashMap<>();

    Samples(Random random, boolean keepsIntsSmall) {
        this.random = random;
        this.keepsIntsSmall = keepsIntsSmall;
        addValues();
        addTimes();
        addHolders();
    }

    /** An object of exactly this class if there are such, else of any subclass. */
    Object receiver(Class<?> type) {
        if (type == Object.class) {
            return pick("a", "I", 1, 2L, 0.5, List.of(1));
        }
        if (type.isArray()) {
            Object array = Array.newInstance(type.getComponentType(), random.nextInt(4));
            for (int index = 0; index < Array.getLength(array); index++) {
                Array.set(array, index, argument(type.getComponentType()));
            }
            return array;
        }
        List<Class<?>> fitting = makers.keySet().stream().filter(type::isAssignableFrom).toList();
        return makers.get(makers.containsKey(type) ? type : fitting.get(random.nextInt(fitting.size()))).get();
    }

    Object argument(Class<?> type) {
        if (type.isPrimitive()) {
            return receiver(Array.get(Array.newInstance(type, 1), 0).getClass());
        }
        return random.nextInt(8) == 0 ? null : receiver(type);
    }

    private Object pick(Object... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private int integer() {
        if (keepsIntsSmall || random.nextInt(3) > 0) {
            return (int) pick(0, 0, 1, random.nextInt(-2, 4), random.nextInt(-2, 40));
        }
        return (int) pick(Integer.MIN_VALUE, Integer.MAX_VALUE, 0xD800, 0x10FFFF, 2024, random.nextInt());
    }

    private long wide() {
        return (long) pick((long) integer(), (long) integer(), Long.MIN_VALUE, Long.MAX_VALUE, random.nextLong());
    }

    private double real() {
        return (double) pick(0.0, -0.0, 0.5, -7.25, 1e300, Double.NaN, Double.POSITIVE_INFINITY, random.nextGaussian());
    }

    private String text() {
        return (String) pick("", "a", "I", "ab a", " 12 ", "7", "-1", "1.5", "true", "%s", "%,.1f", "[", "$2",
                "\ud83d\ude00", "PT1S", "P1D", "10:15", "2020-02-29", "2020-02-29T10:15", "2020-02-29T10:15:00Z");
    }

    private void addValues() {
        makers.put(Boolean.class, random::nextBoolean);
        makers.put(Byte.class, () -> (byte) integer());
        makers.put(Short.class, () -> (short) integer());
        makers.put(Character.class, () -> pick('a', 'Z', '7', ' ', '\u00bd', (char) integer()));
        makers.put(Integer.class, this::integer);
        makers.put(Long.class, this::wide);
        makers.put(Float.class, () -> (float) real());
        makers.put(Double.class, this::real);
        makers.put(String.class, this::text);
        makers.put(Class.class, () -> pick(int.class, String[].class, List.class, Month.class));
        makers.put(Locale.class, () -> pick(Locale.ROOT, Locale.forLanguageTag("tr")));
        makers.put(BigInteger.class, () -> BigInteger.valueOf(wide()));
        makers.put(BigDecimal.class, () -> BigDecimal.valueOf(wide(), random.nextInt(-1, 4)));
        makers.put(MathContext.class, () -> pick(MathContext.UNLIMITED, MathContext.DECIMAL32));
        makers.put(RoundingMode.class, () -> pick((Object[]) RoundingMode.values()));
        makers.put(Throwable.class, () -> new IllegalStateException(text()));
    }

    private void addTimes() {
        Supplier<LocalDate> date = () -> LocalDate.ofEpochDay(random.nextInt(40_000));
        Supplier<LocalTime> time = () -> LocalTime.ofSecondOfDay(random.nextInt(86_400));
        makers.put(DayOfWeek.class, () -> pick((Object[]) DayOfWeek.values()));
        makers.put(Month.class, () -> pick((Object[]) Month.values()));
        makers.put(Duration.class, () -> Duration.ofSeconds(wide(), random.nextInt(2) * 999_999_999L));
        makers.put(Period.class, () -> Period.of(integer(), integer(), integer()));
        makers.put(Instant.class, () -> pick(Instant.MIN, Instant.MAX, Instant.ofEpochMilli(integer())));
        makers.put(LocalDate.class, () -> pick(LocalDate.MIN, LocalDate.MAX, date.get(), date.get()));
        makers.put(LocalTime.class, () -> pick(LocalTime.MIN, LocalTime.MAX, time.get()));
        makers.put(LocalDateTime.class,
                () -> pick(LocalDateTime.MIN, LocalDateTime.MAX, date.get().atTime(time.get())));
    }

    private void addHolders() {
        makers.put(StringBuilder.class, () -> new StringBuilder(text()));
        makers.put(StringBuffer.class, () -> new StringBuffer(text()));
        makers.put(CharBuffer.class, () -> CharBuffer.wrap(text().toCharArray()));
        makers.put(Optional.class, () -> Optional.ofNullable(argument(Object.class)));
        makers.put(Random.class, () -> new Random(wide()));
        makers.put(ArrayList.class, () -> new ArrayList<>(elements()));
        makers.put(LinkedList.class, () -> new LinkedList<>(elements()));
        makers.put(ArrayDeque.class, () -> new ArrayDeque<>(elements()));
        makers.put(HashSet.class, () -> new HashSet<>(elements()));
        makers.put(LinkedHashSet.class, () -> new LinkedHashSet<>(elements()));
        makers.put(HashMap.class, () -> withEntries(new HashMap<>()));
        makers.put(LinkedHashMap.class, () -> withEntries(new LinkedHashMap<>()));
        makers.put(new ArrayList<>().iterator().getClass(), () -> new ArrayList<>(elements()).iterator());
        makers.put(ByteArrayInputStream.class, () -> new ByteArrayInputStream((byte[]) receiver(byte[].class)));
        makers.put(StringReader.class, () -> new StringReader(text()));
        makers.put(BufferedReader.class, () -> new BufferedReader(new StringReader(text())));
        makers.put(PrintStream.class, () -> new PrintStream(OutputStream.nullOutputStream()));
    }

    private List<Object> elements() {
        return random.ints(random.nextInt(4)).mapToObj(unused -> receiver(Object.class)).toList();
    }

    private Map<Object, Object> withEntries(Map<Object, Object> map) {
        elements().forEach(key -> map.put(key, argument(Object.class)));
        return map;
    }
}
