import module java.base;

/** The syntax that became final after Java 17. */
public class Java25 {
    sealed interface Shape permits Circle, Box, Dot, Unit {}
    record Circle(int radius) implements Shape {}
    record Box(int width, int height) implements Shape {}
    record Dot() implements Shape {}
    enum Unit implements Shape { SMALL, LARGE }
    record Pair<A, B>(A first, B second) {}
    enum Suit { HEARTS, SPADES }

    static class Base {
        final int size;
        Base() { this(1); }
        Base(int size) { this.size = size; }
    }

    static class Checked extends Base {
        int spare;
        Checked(int size) {
            if (size < 0) throw new IllegalArgumentException();
            int doubled = size * 2;
            spare = doubled + 1;
            super(doubled);
        }
        Checked(int a, int b) {
            int sum = a + b;
            this(sum);
        }
    }

    static Shape shape(int kind, int a, int b) {
        return switch (kind & 7) {
            case 0 -> new Circle(a);
            case 1 -> new Box(a, b);
            case 2 -> new Dot();
            case 3 -> Unit.SMALL;
            case 4 -> Unit.LARGE;
            default -> null;
        };
    }

    static int area(int kind, int a, int b) {
        boolean wide = a > b;
        return switch (shape(kind, a, b)) {
            case Circle c when c.radius() > 10 -> 1000;
            case Circle(int r) -> 3 * r * r;
            case Box(var w, _) when wide -> w;
            case Box(int w, int h) when w == h ? wide : !wide -> w * h;
            case Box _, Dot _ -> 0;
            case Unit.SMALL -> 1;
            case Unit.LARGE -> 2;
        };
    }

    static int nested(int kind, int a, String text) {
        Pair<Shape, String> pair = new Pair<>(shape(kind, a, a + 1), text);
        if (pair instanceof Pair(Box(int w, var h), String s) && w < h) {
            return s == null ? -1 : s.length() + w;
        }
        if (!(pair instanceof Pair<Shape, String>(Circle circle, _))) {
            return 0;
        }
        return circle.radius() - 1;
    }

    static int colons(int kind, String text) {
        Object value = kind > 2 ? text : kind > 0 ? (Object) kind : null;
        int result = 0;
        switch (value) {
            case null:
                result += 100;
                break;
            case String s when s.isEmpty():
                result += 10;
            case String _:
                result += 1;
                break;
            case Integer n when value instanceof Integer m && m > 1:
                result = n + m;
                break;
            default:
                result--;
        }
        return result;
    }

    static int constants(String text, int n) {
        Integer number = n == 3 ? null : n;
        Suit suit = n > 0 ? Suit.HEARTS : n < 0 ? Suit.SPADES : null;
        int fromText = switch (text) {
            case "a", "b" -> 1;
            case String s when s.length() > 2 -> 2;
            case null, default -> 3;
        };
        int fromNumber = switch (number) {
            case 1, 2 -> 10;
            case Integer i when i < 0 -> 20;
            case Integer _ -> 30;
        };
        int fromSuit = switch (suit) {
            case Suit.HEARTS -> 100;
            case SPADES -> 200;
            case null -> 300;
        };
        return fromText + fromNumber + fromSuit;
    }

    static int unnamed(int[] values, int divisor) {
        int count = 0;
        for (int _ : values) count++;
        int _ = count++, _ = count++;
        try {
            return count / divisor;
        } catch (ArithmeticException _) {
            return -count;
        }
    }

    static int prologue(int a, int b) {
        Checked checked = new Checked(a, b);
        return checked.size - checked.spare;
    }

    private static IntBinaryOperator firstOfTwo(List<String> names) {
        return (first, _) -> first + names.size();
    }
}
