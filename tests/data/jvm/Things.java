import java.util.Arrays;

public class Things {
    enum Size {
        SMALL(1), LARGE(10);

        final int weight;

        Size(int weight) { this.weight = weight; }
    }

    interface Shape {
        int area();

        default int twice() { return 2 * area(); }
    }

    static class Square implements Shape {
        int side;

        public int area() { return side * side; }
    }

    static class Cube extends Square {
        int depth = 3;

        @Override
        public int area() { return super.area() * depth; }
    }

    static class Node {
        int value;
        Node next;
    }

    static class Refusal extends RuntimeException {
        final int code;

        Refusal(int code) {
            super("code " + code, new IllegalStateException());
            this.code = code;
        }
    }

    private static final int[] SQUARES = new int[6];
    private static int made;
    private final int serial = ++made;
    private final Object lock = new Object();
    private final int[] stack = new int[3];
    int top;
    String name = "thing";

    static {
        for (int i = 0; i < SQUARES.length; i++) SQUARES[i] = i * i;
    }

    int push(int value) {
        synchronized (lock) {
            stack[top++] = SQUARES[value] + serial;
            name += value;
        }
        return top;
    }

    Things self(boolean same) {
        return same ? this : null;
    }

    static String describe(Size size) {
        switch (size) {
            case SMALL: return size + ":" + size.weight + size.ordinal();
            default: return size.name() + size.equals(Size.LARGE) + Size.values().length;
        }
    }

    static Size larger(Size a, Size b) {
        return a.compareTo(b) > 0 ? a : b;
    }

    static int dispatch(Shape shape) {
        return shape instanceof Cube cube && cube.depth > 1 ? cube.twice() : ((Cube) shape).area();
    }

    static Node reverse(Node list) {
        Node reversed = null;
        while (list != null) {
            Node next = list.next;
            list.next = reversed;
            reversed = list;
            list = next;
        }
        return reversed;
    }

    static int[] aliases(int[] a, int[] b) {
        a[0] = 1;
        b[0] += 2;
        return a == b ? a.clone() : b;
    }

    static String refuse(int code) {
        try {
            if (code > 2) throw new Refusal(code);
            return "" + Integer.parseInt("x" + code);
        } catch (Refusal e) {
            return e + " " + e.code + " " + e.getCause();
        } catch (IllegalArgumentException e) {
            return e.getMessage();
        }
    }

    static String stores(Object value, byte at) {
        Object[] strings = new String[2];
        Object[] mixed = {"a", value, null};
        try {
            System.arraycopy(mixed, 0, strings, 0, 2);
            strings[at] = value;
        } catch (ArrayStoreException e) {
            return Arrays.toString(strings);
        }
        return Arrays.deepToString(new Object[] {mixed, new int[] {at}});
    }

    static int boxes(Integer a, byte b) {
        Integer small = (int) b, again = (int) b;
        Long wide = (long) b;
        a++;
        return (small == again ? 1 : 0) + (small.equals(wide) ? 2 : 0) + (a == b ? 4 : 0) + a;
    }

    static boolean identities(boolean first) {
        String literal = first ? "ab" : "a";
        return literal == "a" + "b" ^ new String(literal) == literal;
    }
}
