import static java.lang.Math.*;

/** Names, overloads, construction and nesting (JLS 6, 8, 12.5, 15.12). */
public class Members {
    int x = 1;

    private static String pick(long a) { return "long"; }
    private static String pick(double a) { return "double"; }
    private static String pick(Integer a) { return "Integer"; }
    private static String pick(Object a) { return "Object"; }
    private static String pick(CharSequence a) { return "CharSequence"; }
    private static String pick(int... a) { return "int..." + a.length; }
    private static String pick(String a, Object... rest) { return "rest" + (rest == null ? -1 : rest.length); }

    String overloads(byte b, char c, float f, Short s, Integer i) {
        return pick(b) + pick(c) + pick(f) + pick(i) + pick(true) + pick("s") + pick() + pick(b, c)
            + pick("s", 1, 2) + pick("s", (Object[]) new String[3]) + pick("s", new int[3])
            + pick("s", (Object[]) null) + pick(new int[2]) + pick(s) + max(b, 1L) + abs(c) + round(f);
    }

    static class Base {
        static final Integer SHARED = 3;
        int x = 10;
        int seen = describe();

        Base() { this(2); x++; }

        Base(int n) { x *= n; }

        int describe() { return x; }

        static String kind() { return "base"; }

        private int secret() { return 1; }

        int reveal() { return secret(); }
    }

    static class Derived extends Base {
        final int constant = 7;
        int x = 100;
        int late;

        { late = x + super.x; }

        Derived(int x) { super(x + 1); this.x += x; }

        Derived() {}

        @Override
        int describe() { return x + constant; }

        static String kind() { return "derived"; }

        int secret() { return 2; }
    }

    String construction(int n) {
        Derived derived = n > 0 ? new Derived(n) : new Derived();
        Base base = derived;
        return base.x + " " + derived.x + " " + base.seen + " " + derived.late + " " + base.describe()
            + base.kind() + derived.kind() + base.reveal() + Derived.SHARED + ((Base) derived).x;
    }

    class Inner {
        int x = Members.this.x + 1;

        Inner() { this(twice()); }

        Inner(int add) { x += add; }

        class Deepest {
            int sum() { return x + Members.this.x++ + twice(); }
        }
    }

    class Child extends Inner {
        Child() { super(x()); }
    }

    private int twice() { return 2 * x; }

    private int x() { return -x; }

    int nesting(boolean other) {
        Members outer = other ? new Members() : x == 0 ? null : this;
        return outer.new Inner().new Deepest().sum() + new Child().new Deepest().sum();
    }

    static class Cell<T> {
        T value;

        T get() { return value; }

        String set(T value) { this.value = value; return "T"; }

        String set(long value) { return "long"; }
    }

    static class Counter extends Cell<Integer> {
        @Override
        String set(Integer value) { return super.set(value + 1) + "!"; }
    }

    private static <T> T first(T one, T other) { return one; }

    @SuppressWarnings({"unchecked", "rawtypes"})
    String generics(int n, boolean pollute) {
        Cell<Integer> cell = n > 0 ? new Counter() : new Cell<>();
        String chosen = cell.set(n) + cell.set((Integer) n);
        cell.value += first(n, 2);
        if (pollute) ((Cell) cell).set("text");
        Object unchecked = cell.get();
        System.out.print(unchecked);
        var sum = cell.get() + cell.value++;
        return chosen + sum;
    }

    interface Named {
        String PREFIX = "a ";

        default String name() { return PREFIX + "thing"; }
    }

    interface Loud extends Named {
        default String name() { return Named.super.name() + "!"; }
    }

    static class Quiet {
        public String name() { return "quiet"; }
    }

    static class Both implements Named, Loud {}

    static class Inherited extends Quiet implements Loud {}

    String defaults(boolean t) {
        Named named = t ? new Both() : new Inherited();
        return named.name();
    }

    enum Level {
        LOW(1), MIDDLE, HIGH(9);

        private final int weight;

        Level() { this(5); }

        Level(int weight) { this.weight = weight; }

        Level next() { return values()[(ordinal() + 1) % values().length]; }
    }

    String enums(int n) {
        Level level = n < 0 ? null : Level.values()[n % 4];
        int order = Level.MIDDLE.compareTo(level);
        return switch (level.next()) { case LOW -> "low"; case MIDDLE, HIGH -> level.name(); } + order + level.weight + level;
    }

    record Span(int from, int to) {
        Span {
            if (from > to) { int first = to; to = from; from = first; }
        }

        Span(int only) { this(only, only); }

        public int to() { return to + 1; }
    }

    int patterns(Object any, int a, int b) {
        Object span = a == b ? new Span(a) : a > 3 ? any : new Span(a, b);
        if (span instanceof Integer x && x > 0) return x;
        if (!(span instanceof Span found) || found.from() == 2) return x;
        return found.to() - found.from;
    }

    static class Failure extends IllegalStateException {
        Failure(int code) { super("code " + code); }

        String both() { return getMessage() + getMessage().length(); }
    }

    static class Resource implements AutoCloseable {
        final int id;

        Resource(int id) { this.id = 12 / id; }

        public void close() {
            System.out.print("close " + id);
            if (id == 4) throw new Failure(id);
        }
    }

    String resources(int a, int b) {
        try (Resource first = new Resource(a); Resource second = b < 0 ? null : new Resource(b)) {
            if (a == 1) throw null;
            return "opened " + first.id;
        } catch (Failure failure) {
            return failure.both();
        } finally {
            System.out.print("done");
        }
    }
}
