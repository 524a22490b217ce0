/** What generics decide when the program runs: overloads, casts and the classes of arrays (JLS 4.8, 15.12, 15.25). */
public class Generics {
    static class Cell<T> {
        T value;
        Cell<String> label;

        T get() { return value; }

        <U> U same(U other) { return other; }
    }

    static class Texts<U> extends Cell<String> {}

    private static String pick(Object o) { return "Object"; }
    private static String pick(String s) { return "String"; }

    private static String take(Cell<String> c) { return "texts"; }
    private static String take(Object o) { return "other"; }

    private static <T> String any(Cell<T> c) { return "cell"; }
    private static String any(Object o) { return "other"; }

    private static String bounded(Cell<? extends Number> c) { return "numbers"; }
    private static String bounded(Object o) { return "other"; }

    private static <T> T same(T value) { return value; }

    private static <T> T[] all(T... values) { return values; }

    private static <T> Object after(T first, T... rest) { return rest; }

    private static <T extends Integer> Object orHalf(boolean t, T value) { return t ? value : 0.5; }

    @SuppressWarnings("unchecked")
    private static Cell<String> polluted() {
        Cell<String> cell = new Cell<>();
        ((Cell) cell).value = 1;
        return cell;
    }

    String overloads() {
        return take(new Cell<String>()) + take(new Texts<Long>()) + take(null) + take("")
            + any(new Cell<Long>()) + any(new Texts<Long>()) + bounded(new Cell<Long>());
    }

    @SuppressWarnings("unchecked")
    String rawMembers() {
        Cell raw = new Cell();
        Texts below = new Texts();
        Texts<Long> typed = new Texts<>();
        raw.label = typed;
        return pick(raw.same("a")) + pick(raw.label.get()) + pick(below.get()) + pick(below.value)
            + pick(typed.get()) + pick(typed.same("a"));
    }

    Object castsOnlyWhereNeeded(byte use) {
        Cell<String> cell = polluted();
        switch (use) {
            case 0: return cell.get() == null;
            case 1: return (String) cell.get() == null;
            case 2: return "" + cell.value;
            case 3: return cell.get() instanceof Comparable;
            case 4: Comparable<String> wider = cell.get(); return wider;
            case 5: var inferred = cell.get(); return 0;
            case 6: synchronized (cell.get()) { return 0; }
            case 7: return use > 0 ? cell.get() : "";
            default: return cell.get();
        }
    }

    Object genericArm(boolean t, Integer i) { return t ? same(i) : 2.0; }

    Integer genericArmStaysBoxed(boolean t, Integer i) { return t ? same(i) : 0; }

    Object variableArm(boolean t, int i) { return orHalf(t, i); }

    Object libraryArm(boolean t, Integer i) { return t ? java.util.Objects.requireNonNull(i) : 2.0; }

    Object substitutedArm(boolean t, int i) {
        Cell<Integer> cell = new Cell<>();
        cell.value = i;
        return t ? cell.get() : 2.0;
    }

    String arrayClasses() {
        Object texts = all("a", null), numbers = all(1, 2), none = after("a");
        return (texts instanceof String[]) + " " + (numbers instanceof Integer[]) + " " + (none instanceof String[]);
    }
}
